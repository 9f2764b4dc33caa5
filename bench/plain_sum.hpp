#pragma once

namespace mlarm::bench {

/// The Stokeslets of all `count` points at the targets [begin, end), as anyone would write them and
/// the compiler vectorises them for this CPU. Each array holds all x, then all y.
void plain_stokeslet_sum(int count, const float* position, const float* force, int begin, int end,
                         float* velocity);

}  // namespace mlarm::bench
