#pragma once

// Internal: this header may change in any release.

#include <cstdint>
#include <vector>

#include "storage/files.hpp"

// Which frames of a run file a user asks for. Both throw InputError if it has no such frame.

namespace mlarm {

/// `frame` is counted from 0, or from the end if it is negative.
inline std::size_t frame_at(std::int64_t frame, std::size_t frames, const std::string& file) {
  const auto count = std::int64_t(frames);
  if (frame < -count || frame >= count)
    throw InputError("{}: has no frame {}; it has frames 0 to {}", file, frame, count - 1);
  return std::size_t((frame + count) % count);
}

inline std::vector<std::size_t> frames_between(const std::vector<double>& times, double from,
                                               double to, const Path& file) {
  const double rounding = 1e-9 * times.back();
  std::vector<std::size_t> chosen;
  for (std::size_t frame = 0; frame < times.size(); ++frame) {
    if (times[frame] >= from - rounding && times[frame] <= to + rounding) chosen.push_back(frame);
  }
  if (chosen.empty()) {
    throw InputError("--from, --to: {} has no frame there; it runs from t = 0 to {:g}",
                     file.string(), times.back());
  }
  return chosen;
}

}  // namespace mlarm
