#pragma once

#include <fmt/format.h>

#include <stdexcept>
#include <string>
#include <utility>

namespace mlarm {

/// A fault in what the user supplied. The executables exit with status 2 on it.
class InputError : public std::runtime_error {
 public:
  template <typename... Args>
  explicit InputError(fmt::format_string<Args...> message, Args&&... args)
      : std::runtime_error(fmt::format(message, std::forward<Args>(args)...)) {}
};

/// A fault in one value of a problem or its settings. The value is named by its key in a config,
/// such as `time.step`, so that a reader of configs can add the file and the line.
class KeyError : public InputError {
 public:
  KeyError(std::string its_key, std::string its_cause)
      : InputError("{}{}{}", its_key, its_key.empty() ? "" : ": ", its_cause),
        key(std::move(its_key)),
        cause(std::move(its_cause)) {}

  std::string key;
  std::string cause;
};

/// A run that was asked to be strict has reached its end, but with a warning or a failed verdict.
/// The executables exit with status 3 on it.
class AccuracyFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A run that could not go on. The message gives the time and the cause.
class RunFailure : public std::runtime_error {
 public:
  RunFailure(double time, const std::string& cause)
      : std::runtime_error(fmt::format("stopped at t = {:g}: {}", time, cause)) {}
};

/// A time step that gave no valid state. Shorter steps may succeed.
class StepFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace mlarm
