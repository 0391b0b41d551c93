#pragma once

#include <set>

#include "app/files/account.h"

namespace triptych::app {

/// Completes an account with every file of the input, and every other that was `read`. Names become relative to the
/// input.
Account accountOf(const std::filesystem::path& input, const std::set<std::filesystem::path>& read, const Account& told);

}  // namespace triptych::app
