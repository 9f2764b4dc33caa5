#pragma once

// Internal: this header may change in any release.

#include "model/manifest.hpp"
#include "problem/settings.hpp"

namespace mlarm {

/// A shipped model, or a folder relative to `model_base` or else to the working directory. Throws
/// KeyError if there is none.
ModelFolder find_model(const RunSettings& settings);

/// Whether the settings name a model that serves error control alone. One that cannot be read does
/// not.
bool names_block_model(const RunSettings& settings);

}  // namespace mlarm
