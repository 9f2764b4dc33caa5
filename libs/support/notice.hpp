#pragma once

#include <fmt/format.h>

#include <cstdio>
#include <functional>
#include <string>
#include <utility>

namespace mlarm {

using NoticeSink = std::function<void(const std::string&)>;

/// While this object lives, the notices of the thread that made it go to `sink`, and not to the
/// standard error. Runs on other threads can so have sinks of their own.
class NoticeScope {
 public:
  explicit NoticeScope(NoticeSink sink);
  NoticeScope(const NoticeScope&) = delete;
  NoticeScope& operator=(const NoticeScope&) = delete;
  ~NoticeScope();

 private:
  NoticeSink sink_;
  const NoticeSink* outer_;
};

void send_notice(const std::string& text);

/// Like `send_notice`, for a whole line that begins with `warning:`.
void send_warning(const std::string& line);

/// Tells the user of a choice that was made for them. Do not call it within a `parallel_for`, whose
/// threads do not share the caller's sink.
template <typename... Args>
void notice(fmt::format_string<Args...> message, Args&&... args) {
  send_notice(fmt::format(message, std::forward<Args>(args)...));
}

}  // namespace mlarm
