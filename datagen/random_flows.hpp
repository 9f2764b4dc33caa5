#pragma once

#include "datagen/settings.hpp"
#include "datagen/stretch.hpp"

namespace mlarm {

/// Lone vesicles that start as ellipses and are driven through a few random polynomial Stokes
/// flows in turn. Each trajectory is one stretch. They are quick, so none is stored.
ShapeSource random_flow_source(const DatagenSettings& settings);

}  // namespace mlarm
