#pragma once

#include <stdexcept>

namespace triptych::nav {

/// An adjustment has failed. The message is a clause that gives the reason.
class NotSolved : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace triptych::nav
