#include "nav/job/input_error.h"

namespace triptych {

Error::Error(Code code, const std::string& place, Phrase problem, Phrase remedy)
    : std::runtime_error(""),
      problem_(std::move(problem.text)),
      finding_{code.name(), "", problem_ + ". " + remedy.text + ".", std::move(problem.arguments)} {
  finding_.arguments.insert(finding_.arguments.end(), remedy.arguments.begin(), remedy.arguments.end());
  moveTo(place);
}

void Error::moveTo(const std::string& place) {
  finding_.place = place;
  std::runtime_error::operator=(std::runtime_error(finding_.sentence()));
}

InputError InputError::at(const std::string& place) const {
  InputError moved = *this;
  moved.moveTo(place);
  return moved;
}

Error writeFailure(const std::string& place, const std::string& cause) {
  return {"not-written", place, phrase("it could not be written ({})", cause),
          "Check the disk's free space and the folder's permissions"};
}

}  // namespace triptych
