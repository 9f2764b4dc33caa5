#pragma once

// Internal: this header may change in any release.

#include "loop/run_loop.hpp"

namespace mlarm {

/// Runs the loop for about two seconds, and says how long all of the run would take, as in "3 s to
/// 20 s on 2 threads, for about 900 steps". Later steps may cost up to `most_rise` times as much.
/// The loop must not be advanced afterwards.
std::string estimate_run_time(RunLoop& loop, double most_rise);

}  // namespace mlarm
