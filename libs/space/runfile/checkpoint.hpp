#pragma once

// Internal: this header may change in any release.

#include "loop/engine.hpp"
#include "space/stepping/course.hpp"

namespace mlarm::space {

NamedArrays checkpoint_of(const Course& course);

/// Throws std::out_of_range if the arrays are not those of a run of this problem.
Course restored_course(const Problem& problem, const Settings& settings, const NamedArrays& arrays);

}  // namespace mlarm::space
