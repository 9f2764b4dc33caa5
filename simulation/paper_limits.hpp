#pragma once

// Internal: this header may change in any release.

#include "model/manifest.hpp"
#include "problem/settings.hpp"
#include "problem/suspension.hpp"

namespace mlarm {

/// The step of a run with a model of the paper's kind. Throws KeyError if the run has vesicles, an
/// order or a step that those networks do not know.
double checked_paper_step(const RunSettings& settings, const Suspension& suspension,
                          const Manifest& manifest);

}  // namespace mlarm
