// The entry for libFuzzer. The program's name is its target's: see scripts/fuzz.
#include <algorithm>
#include <filesystem>

#include "app/files/text_file.h"
#include "nav/job/input_error.h"
#include "tests/fuzz/targets.h"

namespace {
const triptych::test::FuzzTarget* target = nullptr;
}

/// The last argument is the corpus, which gets the target's sample.
extern "C" int LLVMFuzzerInitialize(int* count, char*** arguments) {
  namespace fs = std::filesystem;
  const auto& targets = triptych::test::fuzzTargets();
  const auto found =
      std::ranges::find(targets, fs::path((*arguments)[0]).filename().string(), &triptych::test::FuzzTarget::name);
  if (found == targets.end()) throw std::invalid_argument("No target has this program's name");
  target = &*found;
  if (const fs::path corpus = (*arguments)[*count - 1]; fs::is_directory(corpus))
    triptych::app::writeFile(corpus / "sample", target->sample());
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* bytes, std::size_t size) {
  try {
    target->parse({bytes, size});
  } catch (const triptych::InputError&) {
    // A refusal is a right answer.
  }
  return 0;
}
