#pragma once

#include <chrono>
#include <string>

namespace mlarm {

/// Progress and time remaining on standard error: a bar on a terminal, plain lines in a log.
class Progress {
 public:
  /// `done` is the share that was finished before this process began.
  explicit Progress(std::string task, double done = 0);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress();

  void update(double done);
  /// Sets what later lines say after the time that is left.
  void set_detail(std::string detail) { detail_ = std::move(detail); }
  double seconds() const;

 private:
  std::string task_;
  std::string detail_;
  double done_at_start_;
  bool terminal_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double shown_at_ = 0;
  double shown_done_;
};

}  // namespace mlarm
