#pragma once

// Internal: this header may change in any release.

#include "storage/files.hpp"

namespace mlarm {

inline constexpr double most_frames = 1e8;

/// Throws a KeyError if so many frames of this size are too many, or do not fit on the disk that
/// holds `out`. With `extending`, the file that is there is kept.
void check_room_for_frames(double frames, double frame_bytes, const Path& out, bool extending);

}  // namespace mlarm
