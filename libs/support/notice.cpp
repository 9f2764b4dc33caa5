#include "support/notice.hpp"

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

}  // namespace mlarm
