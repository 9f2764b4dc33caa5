#pragma once

// Internal: this header may change in any release.

#include "simulation/plane_engine.hpp"

namespace mlarm {

/// After a step with error control: warns if the points do not resolve the run, or its errors
/// outgrow the tolerance. Throws RunFailure if the run has come to something that is not modelled.
void watch_controlled(PlaneEngine& engine, double duration);

/// Why such a step has failed and what may help, for the message that ends the run.
std::string explain_failure(const PlaneEngine& engine, const std::string& cause);

}  // namespace mlarm
