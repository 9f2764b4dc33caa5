#pragma once

// Internal: this header may change in any release.

#include "simulation/plane_engine.hpp"

namespace mlarm {

/// The engine of all schemes without error control. Its steps end at the frames.
class FixedStepEngine final : public PlaneEngine {
 public:
  FixedStepEngine(const Problem& problem, const RunSettings& settings, Scheme scheme,
                  const RunConfig* config);

  double planned_step(const Leg& leg) const override;
  std::optional<double> step_toward(const Leg& leg, double planned,
                                    const MayGoOn& may_go_on) override;
  void after_step(double duration) override;
  bool chooses_points() const override { return false; }
  std::string resolution() const override;
  std::string summary(double seconds) const override;

 private:
  bool can_go_on_from(const State& state) const override;

  State spare_;
};

}  // namespace mlarm
