#pragma once

// Internal: this header may change in any release.

#include "simulation/run.hpp"

namespace mlarm {

/// The frames that a run still has to write, with the one where it stands.
double frames_to_come(const Run& run);

/// The points of each membrane in the run file, until a frame needs more.
Index least_frame_points(const Run& run);

/// What one frame adds to the run file.
double frame_bytes(const Run& run, Index points);

/// Throws a KeyError if those frames are too many, or do not fit on the disk that holds `out`.
/// With `extending`, the file that is there is kept.
void check_room_for_frames(const Run& run, const Path& out, bool extending);

}  // namespace mlarm
