#pragma once

// Internal: this header may change in any release.

#include "problem/problem.hpp"

namespace mlarm {

/// The curves that a problem's shapes stand for, evenly spaced on ample points. A few dozen points
/// miss an ellipse or an outline by more than a tight tolerance allows. Any other shape is taken as
/// it is.
std::vector<Curve> fine_shapes(const Vesicles& vesicles, double tolerance);

}  // namespace mlarm
