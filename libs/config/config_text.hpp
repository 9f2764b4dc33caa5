#pragma once

// Internal: this header may change in any release.

#include "config/run_config.hpp"

namespace mlarm {

/// The key that marks vesicles or walls which a program gave as arrays. A config cannot hold those,
/// but the run file does.
inline constexpr const char* from_program = "from_program";

/// The `flow.type` of a flow that a program gave as a function.
inline constexpr const char* custom_flow = "custom";

/// The config that a run file stores for this problem. If the problem came from `read`, the parts
/// that have not been changed since keep their text.
std::string config_text(const Problem& problem, const RunSettings& settings,
                        const RunConfig* read = nullptr);

}  // namespace mlarm
