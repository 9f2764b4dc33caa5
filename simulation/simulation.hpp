#pragma once

#include <memory>

#include "config/run_config.hpp"
#include "problem/scheme.hpp"
#include "stepping/fixed_step/split_stepper.hpp"
#include "stepping/stepper.hpp"
#include "stokes/interaction_sum.hpp"
#include "storage/resources.hpp"

namespace mlarm {

class ControlledStepper;

/// The settings as a `Run` uses them. They have a tolerance if the run has error control, and only
/// then: the one that was given, or else the default for the problem.
RunSettings with_tolerance_settled(RunSettings settings, const Problem& problem);

/// A problem made ready to step: its suspension, and the stepper that the settings ask for. Most
/// programs use a `Run` instead, which also keeps the time and the frames. A `Simulation` has error
/// control only if its settings give a tolerance, or if no other scheme serves its problem.
class Simulation {
 public:
  /// Throws InputError if a value is wrong, or if the model is damaged or does not fit the problem.
  Simulation(const Problem& problem, const RunSettings& settings);
  explicit Simulation(const RunConfig& config, bool cuda = false);
  /// With other settings than the config's own.
  Simulation(const RunConfig& config, const RunSettings& settings);
  /// For mlarm's own engines, which have decided the scheme. `config` is the problem's source, or
  /// null.
  Simulation(const Problem& problem, const RunSettings& settings, Scheme scheme,
             const RunConfig* config);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  Scheme scheme() const { return scheme_; }
  const Suspension& suspension() const { return suspension_; }
  const Stepper& stepper() const { return *stepper_; }
  /// The same stepper if it has error control, and otherwise null.
  const ControlledStepper* controlled() const { return controlled_; }

  /// Empty if the run uses no model.
  const std::string& model_checksum() const { return model_checksum_; }

  /// The state at time 0. Throws InputError if its flow is not finite.
  State start() const;

  /// The same with only its shapes and tracers.
  const State& origin() const { return start_; }

  /// Completes a state that has only shapes, with their tension, flow and wall loads.
  State started(State state) const;

  /// The order of the scheme in time: 1 or 2. With error control it is the highest that a step may
  /// have.
  int order() const { return order_; }

  /// The step of the whole run, if it has one: `time.step`, or the paper model's.
  std::optional<double> fixed_step() const { return step_; }

  /// The duration of the next step, when the time `remaining` is left until the next frame.
  double next_step(const State& state, double remaining) const;

 private:
  void set_up(const Problem& problem, const RunSettings& settings);
  void use_error_control(const Problem& problem, const RunSettings& settings);
  void use_model(const RunSettings& settings);
  void use_split(const RunSettings& settings, bool as_in_paper);

  Scheme scheme_;
  Suspension suspension_;
  State start_;
  std::optional<double> step_;
  std::string model_checksum_;
  int order_ = 2;
  bool cuda_;
  std::string origin_;  ///< for messages: the name of the config with a colon, or nothing
  const SplitStepper* starter_ = nullptr;  ///< the stepper, if it finds the first flow itself
  const ControlledStepper* controlled_ = nullptr;
  std::unique_ptr<InteractionSum> sum_;
  std::unique_ptr<InteractionSum> rough_sum_;
  std::unique_ptr<VesicleOperators> operators_;
  std::unique_ptr<Stepper> stepper_;
};

}  // namespace mlarm
