#pragma once

#include "datagen/settings.hpp"
#include "datagen/stretch.hpp"

namespace mlarm {

/// Lone vesicles that start as ellipses and are driven through a few random polynomial Stokes
/// flows in turn. Each trajectory is one stretch. Rounds are kept in `parts`, unless that is empty.
/// A shard has only its own rounds.
ShapeSource random_flow_source(const DatagenSettings& settings, const Path& parts = {},
                               Shard shard = {});

}  // namespace mlarm
