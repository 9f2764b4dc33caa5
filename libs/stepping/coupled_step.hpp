#pragma once

// Internal: this header may change in any release.

#include "particle/mechanics.hpp"
#include "problem/accuracy.hpp"
#include "stepping/interior.hpp"
#include "stepping/multistep.hpp"
#include "stokes/mixed_coupling.hpp"

namespace mlarm {

/// The gradient of a flow that is given on a curve. For a shear or an extension it is their rate.
double gradient_over(const Curve& curve, const Eigen::Ref<const VectorField>& flow);

/// About the rate at which the stiffest particle's shape relaxes. It stands in for the flow
/// gradient where the fluid is nearly at rest.
double relaxing_rate(const Suspension& suspension);

/// One try at a step of a backward differentiation formula, in which all particles and walls are
/// coupled. The geometry is frozen where the past extrapolates to. It leaves the history as it is,
/// and keeps its memory for the next try.
class CoupledStep {
 public:
  struct Setting {
    const Suspension& suspension;  ///< with the walls of this step
    const InteractionSum& sum;
    const InteractionSum& rough_sum;  ///< for the corrections of GMRES, which are small
    const Accuracy& accuracy;
    const InverseSource* inverses = nullptr;  ///< without it all blocks are exact
  };

  /// What the step makes of one particle.
  struct Outcome {
    /// Above 1 if wrinkles outrun the flow, and so magnify every error.
    double instability() const {
      return wrinkling > 0 ? std::pow(2 * wrinkling / flow_gradient, 2) : 0;
    }

    Series angle;  ///< before it is closed
    Complex center;
    Block::Response response;
    VectorField background;
    double flow_gradient = 0;
    double wrinkling = 0;  ///< the rate at which wrinkles grow; 0 in a crowd
    double neck = 0;       ///< see `AngleBlock::neck`
    MixedCoupling::Gaps gaps;
    bool learned = false;
    double perimeter = 0;
    double widest_spacing = 0;  ///< that resolves the forces on it
  };

  /// With a duration of 0 it finds the rates at the history's own time. Throws StepFailure.
  void solve(const Setting& setting, const History& history, double duration);

  std::vector<Outcome> outcomes;
  Eigen::VectorXd readings;  ///< as in `History`
  double rate_weight = 0;    ///< `BackwardFormula::of_rate`
  int sweeps = 0;
  double relaxing = 0;   ///< the suspension's `relaxing_rate`
  Complex force_moment;  ///< see `Exerted::moment`

  /// The time at which it takes the flow. At a jump that is just before its end.
  double time() const { return time_; }

  // The particles where they were frozen, their layers, and the driving with their net forces.
  const std::vector<Curve>& frozen() const { return frozen_; }
  const std::vector<Layer>& layers() const { return layers_; }
  const Driving& driving() const { return driving_; }

  VectorField surface_velocity(std::size_t particle) const {
    return blocks_[particle]->surface_velocity(outcomes[particle].response);
  }

  Interior interior(const Setting& setting, std::size_t particle) const;

  /// The domain's answer to those layers. It takes one more sweep.
  const Domain::Solution& domain_solution(const Setting& setting);

 private:
  void freeze(const Setting& setting, const History& history, double duration);
  /// Finds the forces on the frozen shapes, and their flows.
  void exert_forces(const Setting& setting);
  void add_force_layer(std::size_t particle);
  void couple(const Setting& setting, const History& history, double duration);
  /// Sets `induced_` to what the vesicles induce in the flow `background`.
  /// `bound` is for learned blocks; see `AngleBlock::respond`.
  void sweep(const Setting& setting, const VectorField& background, bool whole, double bound);
  void finish(const Setting& setting, std::size_t particle, double bound);
  /// Of the residual. In a fluid at rest its scale is the rate at which shapes relax, unless the
  /// step is far longer.
  double residual_bound(const Setting& setting, double gradient, double duration) const;
  Eigen::VectorXd last_readings(const Suspension& suspension) const;
  /// Solves for the change of `flow_` that removes its residual, to within `bound`.
  void correct(const Setting& setting, const VectorField& residual, double bound);

  /// A force on a particle, with its flow on that particle.
  struct Push {
    SurfaceForce force;
    VectorField own_flow;
  };

  std::vector<std::unique_ptr<Block>> blocks_;
  std::vector<std::optional<Push>> pushes_;
  std::vector<Curve> frozen_;
  std::vector<VectorField> imposed_;
  std::vector<Layer> layers_;
  MixedCoupling coupling_;
  VectorField flow_;
  VectorField induced_;
  ScalarField scales_;  ///< they make the norm of a flow a mean over vesicles, in perimeters
  double time_ = 0;
  Driving driving_;
};

}  // namespace mlarm
