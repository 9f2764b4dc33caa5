#pragma once

// Internal: this header may change in any release.

#include "model/manifest.hpp"
#include "problem/scheme.hpp"
#include "problem/settings.hpp"

namespace mlarm {

/// A shipped model, or a folder relative to `model_base` or else to the working directory. Throws
/// KeyError if there is none.
ModelFolder find_model(const RunSettings& settings);

/// The scheme that the settings ask for, before the problem is known. A model that cannot be read
/// counts as a `fast` one.
Scheme scheme_asked_for(const RunSettings& settings);

/// The scheme of a run. Settings that ask for none get error control if `controlled_by_default`.
/// Throws KeyError if their model is missing, or their scheme cannot serve the problem.
Scheme scheme_for(const RunSettings& settings, const Problem& problem,
                  bool controlled_by_default = true);

/// The settings with a tolerance if the scheme has error control, and only then.
RunSettings settled_for(Scheme scheme, RunSettings settings, const Problem& problem);

}  // namespace mlarm
