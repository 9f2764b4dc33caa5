#include "support/progress.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>

namespace mlarm {

Progress::Progress(std::string task, double done)
    : task_(std::move(task)),
      done_at_start_(done),
      terminal_(isatty(STDERR_FILENO) != 0),
      shown_done_(done) {}

Progress::~Progress() {
  if (terminal_ && shown_at_ > 0) static_cast<void>(std::fputs("\r\033[K", stderr));
}

double Progress::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Progress::update(double done) {
  const int bar_width = detail_.empty() ? 30 : 8;  // a line must fit into 80 columns
  const double now = seconds();
  const double waited = now - shown_at_;
  const double longest_wait = std::clamp(shown_at_, 2.0, 60.0);  // it doubles from line to line
  const bool due =
      terminal_ ? waited > 0.2 : waited > longest_wait || (waited > 1 && done > shown_done_ + 0.1);
  if (!due || done <= done_at_start_) return;
  done = std::min(done, 1.0);
  shown_at_ = now;
  shown_done_ = done;
  const long left = std::lround(now * (1 - done) / (done - done_at_start_));
  const std::string status = fmt::format("{:3.0f} %, {}:{:02}:{:02} left{}", 100 * done,
                                         left / 3600, left / 60 % 60, left % 60, detail_);
  const std::string bar(std::size_t(done * bar_width), '#');
  const std::string line =
      terminal_ ? fmt::format("\r{} [{:<{}}] {}\033[K", task_, bar, bar_width, status)
                : fmt::format("{}: {}\n", task_, status);
  static_cast<void>(std::fputs(line.c_str(), stderr));  // a closed terminal must not end the work
}

}  // namespace mlarm
