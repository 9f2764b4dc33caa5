#pragma once

#include "space/runfile/lessons.hpp"
#include "training/recipes.hpp"

namespace mlarm {

/// Fits all networks of a surface model together, by SOAP, in batches of eight shapes of one
/// degree. The loss is the fourth-power mean of the error over a surface, relative to that of its
/// heights. The networks come in the order of `surface::network_names`.
std::vector<TrainedNetwork> fit_surface_networks(const space::Lessons& lessons,
                                                 const Linear& whiten, const FitOptions& options);

}  // namespace mlarm
