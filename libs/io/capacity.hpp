#pragma once

#include "io/run_config.hpp"

// Checks that refuse a run which cannot fit, before it has taken much time.

namespace mlarm {

inline constexpr double most_frames = 1e8;

/// With the start and the end.
double frame_count(double duration, double interval);

/// What one frame adds to the run file.
double frame_bytes(const RunConfig& config);

/// Refuses `time.save_every` if the frames after the time `start` are more than `most_frames`, or
/// do not fit on the disk that holds `out`.
void check_room_for_frames(const RunConfig& config, double interval, const Path& out,
                           double start = 0);

/// Refuses the `vesicles` of the config `root` if so many cannot fit in memory. The estimate is a
/// lower bound, so a run that would fit is never refused.
void check_memory(const Section& root, double vesicles, Index points);

}  // namespace mlarm
