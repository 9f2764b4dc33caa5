#pragma once

#include <memory>

#include "inference/split_stepper.hpp"
#include "io/resources.hpp"
#include "io/run_config.hpp"
#include "stokes/interaction_sum.hpp"
#include "vesicle/stepper.hpp"

namespace mlarm {

/// A configuration made ready to step: the suspension, and the solver that it asks for.
class Simulation {
 public:
  /// Throws InputError if the model is damaged or does not fit the run.
  explicit Simulation(const RunConfig& config, bool cuda = false);
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  const Suspension& suspension() const { return suspension_; }
  const Stepper& stepper() const { return *stepper_; }

  /// Empty if the run uses no model.
  const std::string& model_checksum() const { return model_checksum_; }

  /// The state at time 0. Throws InputError if its flow is not finite.
  State start() const;

  /// A state of shapes alone, with the tension, flow and wall loads that belong to them.
  State started(State state) const;

  /// The step of the whole run, if it has one: `time.step`, or the paper model's.
  std::optional<double> fixed_step() const { return step_; }

  /// The next step, when `remaining` is left until the next frame.
  double next_step(const State& state, double remaining) const;

 private:
  void use_model(const RunConfig& config, bool cuda);
  std::unique_ptr<InteractionSum> sum_to(double tolerance) const;
  void use_split(const RunConfig& config, int order, bool as_in_paper);

  Suspension suspension_;
  State start_;
  std::optional<double> step_;
  std::string model_checksum_;
  bool cuda_;
  Path config_file_;
  const SplitStepper* starter_ = nullptr;  ///< the stepper, if it finds the first flow itself
  std::unique_ptr<InteractionSum> sum_;
  std::unique_ptr<InteractionSum> rough_sum_;
  std::unique_ptr<VesicleOperators> operators_;
  std::unique_ptr<Stepper> stepper_;
};

}  // namespace mlarm
