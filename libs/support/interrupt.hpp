#pragma once

// Internal: this header may change in any release.

#include <chrono>
#include <exception>
#include <functional>

namespace mlarm {

/// Lets long work be given up. While this object lives, the parallel loops of the thread that made
/// it call `poll` about twenty times a second. If that throws, the work ends with its exception.
class InterruptScope {
 public:
  explicit InterruptScope(std::function<void()> poll);
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;
  ~InterruptScope();

  /// Polls, if this thread has a scope and it is time to.
  static void check();

 private:
  std::function<void()> poll_;
  std::chrono::steady_clock::time_point next_poll_;
  std::exception_ptr raised_;
  InterruptScope* outer_;
};

}  // namespace mlarm
