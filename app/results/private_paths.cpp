#include "app/results/private_paths.h"

namespace triptych::app {

PathShortener::PathShortener(const std::vector<fs::path>& roots, const std::vector<fs::path>& others) {
  for (const fs::path& root : roots) addFolderOf(root);
  for (const fs::path& other : others) {
    if (const std::string whole = fs::absolute(other); (*this)(whole) == whole) addFolderOf(other);
  }
}

void PathShortener::addFolderOf(const fs::path& path) {
  std::error_code unreachable;
  const fs::path whole = fs::absolute(path, unreachable);
  for (const fs::path& form : {whole, whole.lexically_normal(), fs::weakly_canonical(whole, unreachable)}) {
    const fs::path folder = (form / "").parent_path().parent_path();
    if (folder.has_relative_path()) folders_.insert(folder.string() + "/");
  }
}

std::string PathShortener::operator()(std::string text) const {
  for (const std::string& folder : folders_) {
    for (std::size_t at = text.find(folder); at != std::string::npos; at = text.find(folder, at + 1)) {
      const bool is_within_path = at > 0 && std::isalnum(static_cast<unsigned char>(text[at - 1])) != 0;
      if (!is_within_path) text.erase(at, folder.size());
    }
  }
  return text;
}

void PathShortener::applyTo(Results& results) const {
  const auto shorten = [this](std::string& text) { text = (*this)(std::move(text)); };
  shorten(results.ground);
  for (FrameResult& frame : results.solution.frames) shorten(frame.note);
  for (std::vector<Finding>* list : {&results.findings.assumptions, &results.findings.warnings}) {
    for (Finding& finding : *list) {
      shorten(finding.place);
      shorten(finding.text);
      for (Argument& argument : finding.arguments) {
        if (auto* text = std::get_if<std::string>(&argument)) shorten(*text);
      }
    }
  }
}

}  // namespace triptych::app
