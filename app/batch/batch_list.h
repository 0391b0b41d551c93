#pragma once

#include <vector>

#include "app/files/text_file.h"

namespace triptych::app {

/// One line of a batch's list.
struct BatchJob {
  std::string name;                    ///< Also the name of its results folder.
  std::vector<std::string> arguments;  ///< The command line from `run` or `study` on, without `--out`.

  [[nodiscard]] bool isStudy() const { return arguments.front() == "study"; }
};

/// Nothing in a list is ever expanded or given to a shell. Throws `InputError`.
std::vector<BatchJob> readBatchList(const fs::path& file);

}  // namespace triptych::app
