#include "support/notice.hpp"

#include <unistd.h>

namespace mlarm {
namespace {

thread_local const NoticeSink* current_sink = nullptr;

}  // namespace

NoticeScope::NoticeScope(NoticeSink sink)
    : sink_(std::move(sink)), outer_(std::exchange(current_sink, &sink_)) {}

NoticeScope::~NoticeScope() { current_sink = outer_; }

void send_notice(const std::string& text) {
  if (current_sink == nullptr) {
    fmt::print(stderr, "note: {}\n", text);
  } else if (*current_sink) {
    (*current_sink)(text);
  }
}

void send_warning(const std::string& line) {
  if (current_sink != nullptr) return send_notice(line);
  const char* clear_progress_bar = isatty(STDERR_FILENO) != 0 ? "\r\033[K" : "";
  fmt::print(stderr, "{}{}\n", clear_progress_bar, line);
}

}  // namespace mlarm
