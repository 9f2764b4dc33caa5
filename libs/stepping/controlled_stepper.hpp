#pragma once

// Internal: this header may change in any release.

#include "stepping/point_control.hpp"
#include "stepping/stepper.hpp"
#include "stepping/tracer_step.hpp"
#include "support/scratch.hpp"

namespace mlarm {

struct ControlSettings {
  Accuracy accuracy;
  Index points = 0;  ///< on every membrane; with 0 they are chosen
  double longest_step = std::numeric_limits<double>::infinity();
  int most_order = highest_order;
  bool cuda = false;
  std::shared_ptr<const InverseSource> inverses = nullptr;  ///< without them all blocks are exact
  std::optional<Accuracy> fine = {};  ///< for a `GrowthWatch`; without it there is none
};

class GrowthWatch;

/// The stepper with error control. It chooses its steps, their order, and the points on each
/// membrane and on the walls. Its steps do not depend on the times that it is asked for: it steps
/// past such a time, and interpolates.
class ControlledStepper final : public Stepper {
 public:
  /// `suspension` must outlive this object. `flow` gives the walls at more points.
  ControlledStepper(const Suspension& suspension, const FlowConfig& flow,
                    const ControlSettings& settings);
  ControlledStepper(const ControlledStepper&) = delete;
  ControlledStepper& operator=(const ControlledStepper&) = delete;
  ~ControlledStepper() override;

  /// A stepper for the same problem with other bounds, and without a watch. It shares these walls.
  std::unique_ptr<ControlledStepper> with_accuracy(const Accuracy& accuracy) const;

  /// Gives a state a history that begins with its shapes and tracers. They may have any number of
  /// points.
  void begin(State& state) const;

  /// Takes the state's history one step further. Throws StepFailure if no step is short enough.
  void extend(State& state) const;

  /// To be called after each step until it returns false; see `GrowthWatch::catch_up`.
  bool catch_up(State& state) const;

  /// Where the next step will end, unless it has to be taken again.
  double planned_end(const History& history) const;

  /// Moves each vesicle, at the end of the history's last step. All velocities jump then, so the
  /// past is changed to lead smoothly to the new ones.
  void move(const std::vector<RigidMove>& moves, State& state) const;

  /// Whether a history, such as one from a file, is one of this problem's.
  bool can_extend(const History& history) const;

  /// Sets the state to a time within the last step of its history. Unless it `is_frame`, a tracer
  /// may be across a curve by up to the error of a step.
  void show(double time, State& state, bool is_frame = true) const;

  /// All in one: it takes as many steps as `duration` needs.
  State step(const State& state, double duration) const override;

  const ControlSettings& settings() const { return settings_; }

  /// The suspension, with the points that its walls have at the end of a history.
  const Suspension& with_walls_of(const History& history) const {
    return walls_->at(history.wall_level);
  }

 private:
  ControlledStepper(const Suspension& suspension, const ControlSettings& settings,
                    std::shared_ptr<const WallLevels> walls, double longest_way);

  struct Workspace {
    CoupledStep step;
    TracerStep tracers;
    std::vector<Series> closed;  ///< the angles after their corrections
    std::vector<Curve> shapes;
  };

  CoupledStep::Setting setting_for(const State& state) const;
  /// Makes a history of one time fit for a first step. `given` are its shapes on all their points,
  /// or none.
  void start_history(const std::vector<Curve>& given, State& state) const;
  /// Forgets all but the newest time, where the flow jumps.
  void restart(State& state) const;
  double contact_gap() const;
  double longest_step(const History& history, const Workspace& work) const;
  /// The points that a particle must have, or 0.
  Index given_points(std::size_t particle) const {
    return particle < suspension_.vesicle_count() ? settings_.points : 0;
  }
  /// Closes the shapes of a step, and pushes apart those that touch. Returns how many pairs did.
  std::size_t settle_shapes(const CoupledStep::Setting& setting, Workspace& work) const;
  /// Returns whether any curve got more points.
  bool choose_points(const CoupledStep& step, double duration, State& state) const;
  void accept(const Workspace& work, double duration, double end, State& state) const;

  const Suspension& suspension_;
  std::unique_ptr<InteractionSum> sum_;
  std::unique_ptr<InteractionSum> rough_sum_;
  std::unique_ptr<InteractionSum> film_sum_;
  ControlSettings settings_;
  std::shared_ptr<const WallLevels> walls_;
  double longest_way_;  ///< of a vesicle in one step, in perimeters or distances from the walls
  mutable WorkspacePool<Workspace> workspaces_;
  std::unique_ptr<const GrowthWatch> watch_;  ///< or null
};

}  // namespace mlarm
