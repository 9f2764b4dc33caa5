#pragma once

// Internal: this header may change in any release.

#include "simulation/run.hpp"

namespace mlarm {

/// Warns when a run's points or steps do not resolve it, or its errors outgrow the tolerance. Every
/// run has one.
class AccuracyWatch final : public Observer {
 public:
  void after_step(Run& run, double duration) override;
};

/// Why a step has failed and what may help, for the message that ends a run.
std::string explain_failure(const Run& run, const std::string& cause);

}  // namespace mlarm
