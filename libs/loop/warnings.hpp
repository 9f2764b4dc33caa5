#pragma once

// Internal: this header may change in any release.

#include <string>
#include <vector>

#include "support/notice.hpp"

namespace mlarm {

/// What a run has told its user may be wrong with the result.
class Warnings {
 public:
  /// Sends the warning, unless there has been one on this `topic`.
  void add(const std::string& topic, const std::string& detail) {
    const std::string start = fmt::format("warning: {}: ", topic);
    for (const std::string& line : lines_) {
      if (line.starts_with(start)) return;
    }
    send_warning(lines_.emplace_back(start + detail));
  }

  /// The same for one of the `lines` of an earlier run.
  void add_line(const std::string& line) {
    const std::size_t topic = line.find(' ') + 1;
    const std::size_t colon = line.find(": ", topic);
    if (colon != std::string::npos) add(line.substr(topic, colon - topic), line.substr(colon + 2));
  }

  /// Each begins with `warning:`.
  const std::vector<std::string>& lines() const { return lines_; }

 private:
  std::vector<std::string> lines_;
};

}  // namespace mlarm
