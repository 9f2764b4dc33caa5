#pragma once

#include "model/manifest.hpp"
#include "space/runfile/lessons.hpp"

namespace mlarm {

/// Throws InputError unless the data set has both training and held-out shapes.
space::Lessons read_lessons(const Path& data);

/// Like `start_model`, for three dimensions. The basis is that of the features of a point.
void start_surface_model(const space::Lessons& lessons, const ModelFolder& folder, bool overwrite);

}  // namespace mlarm
