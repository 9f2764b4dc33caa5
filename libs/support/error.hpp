#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

namespace mlarm {

/// A fault in what the user supplied. The executables exit with status 2 on it.
class InputError : public std::runtime_error {
 public:
  template <typename... Args>
  explicit InputError(fmt::format_string<Args...> message, Args&&... args)
      : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)) {}
};

/// A time step that gave no valid state. Shorter steps may succeed.
class StepFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace mlarm
