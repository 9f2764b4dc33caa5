#pragma once

#include "datagen/settings.hpp"
#include "datagen/stretch.hpp"

namespace mlarm {

/// Dense Couette flow by the implicit solver. A round advances each run by one stretch. Finished
/// stretches are kept in `parts`, with the state that they end in, and are not computed again.
/// A shard has only its own runs.
ShapeSource couette_source(const DatagenSettings& settings, const Path& parts, Shard shard = {});

}  // namespace mlarm
