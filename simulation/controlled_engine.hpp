#pragma once

// Internal: this header may change in any release.

#include "problem/junctions.hpp"
#include "simulation/plane_engine.hpp"

namespace mlarm {

/// The engine with error control. Its stepper chooses the steps without regard to the frames, so
/// one of them may be seen in several parts.
class ControlledEngine final : public PlaneEngine {
 public:
  ControlledEngine(const Problem& problem, const RunSettings& settings, const RunConfig* config);

  bool has_reached(const Leg& leg) const override { return !(state().time < leg.aim); }
  double planned_step(const Leg& leg) const override;
  std::optional<double> step_toward(const Leg& leg, double planned,
                                    const MayGoOn& may_go_on) override;
  void after_step(double duration) override;
  bool chooses_points() const override { return !settings().keep_points; }
  std::string resolution() const override;
  std::string summary(double seconds) const override;

 private:
  bool can_go_on_from(const State& state) const override;
  bool is_at_step_end() const { return state().history.times[0] <= state().time; }
  void feed_back();
  bool set_up_walls(const MayGoOn& may_go_on) const;
  bool check_error(const MayGoOn& may_go_on);

  const ControlledStepper& stepper_;
  std::optional<Junctions> junctions_;
};

}  // namespace mlarm
