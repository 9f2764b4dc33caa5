#pragma once

#include <fmt/format.h>

#include <cstdio>
#include <utility>

namespace mlarm {

/// Tells the user, on standard error, of a choice that was made for them.
template <typename... Args>
void notice(fmt::format_string<Args...> message, Args&&... args) {
  fmt::print(stderr, "note: {}\n", fmt::format(message, std::forward<Args>(args)...));
}

}  // namespace mlarm
