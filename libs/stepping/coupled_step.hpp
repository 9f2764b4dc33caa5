#pragma once

// Internal: this header may change in any release.

#include "marching/multistep.hpp"
#include "particle/mechanics.hpp"
#include "problem/accuracy.hpp"
#include "stepping/interior.hpp"
#include "stepping/particle_loads.hpp"
#include "stepping/rigid_contacts.hpp"
#include "stokes/mixed_coupling.hpp"
#include "vesicle/angle_form.hpp"
#include "vesicle/approximate_inverse.hpp"

namespace mlarm {

/// The gap at which rigid surfaces meet: the roughness, unless that is too small to resolve.
double least_rigid_gap(const Suspension& suspension, const Accuracy& accuracy);

RigidScene rigid_scene(const Suspension& suspension, double time);

/// One try at a step of a backward differentiation formula, in which all particles and walls are
/// coupled. The geometry is frozen where the past extrapolates to. It leaves the history as it is,
/// and keeps its memory for the next try.
class CoupledStep {
 public:
  struct Setting {
    const Suspension& suspension;  ///< with the walls of this step
    const InteractionSum& sum;
    const InteractionSum& rough_sum;  ///< for the corrections of GMRES, which are small
    const InteractionSum& film_sum;
    const Accuracy& accuracy;
    const InverseSource* inverses = nullptr;  ///< without it all blocks are exact
    double least_strain = accuracy.least_strain(0, 0);
    bool cuda = false;  ///< its sums are direct, and gain nothing by being relaxed

    /// The error that a step of this strain may add.
    double step_error(double strain) const {
      return accuracy.error_per_strain * std::max(strain, least_strain);
    }
  };

  /// What the step makes of one particle.
  struct Outcome {
    /// Above 1 if wrinkles outrun the flow, and so magnify every error.
    double instability() const {
      return wrinkling > 0 ? std::pow(2 * wrinkling / flow_gradient, 2) : 0;
    }

    /// An error in a thin film between rigid surfaces grows with the film when they part again.
    double magnification() const {
      constexpr double harmless_gap = 0.01;  // perimeters
      return std::max(1.0, harmless_gap * perimeter / rigid_gap);
    }

    Series angle;  ///< before it is closed
    Complex center;
    Block::Response response;
    VectorField background;
    double flow_gradient = 0;
    double wrinkling = 0;  ///< the rate at which wrinkles grow; 0 in a crowd
    double neck = 0;       ///< see `AngleBlock::neck`
    MixedCoupling::Gaps gaps;
    double rigid_gap = 0;  ///< of a rigid body, to the next one or to a wall; or else infinite
    bool touches = false;  ///< whether that is the least gap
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
  double relaxing = 0;  ///< about the rate at which the stiffest particle's shape relaxes
  /// It stands in for the flow gradient where the fluid is nearly at rest. An error of velocity may
  /// last for the whole run, so after a long time this is far below `relaxing`.
  double resting_rate = 0;

  /// The time at which it takes the flow. At a jump that is just before its end.
  double time() const { return time_; }

  // The particles where they were frozen, their layers, and the driving with their net forces.
  const std::vector<Curve>& frozen() const { return frozen_; }
  const std::vector<Layer>& layers() const { return layers_; }
  const Driving& driving() const { return driving_; }

  const ParticleLoads& loads() const { return loads_; }
  const RigidContacts& contacts() const { return contacts_; }

  VectorField surface_velocity(std::size_t particle) const {
    return blocks_[particle]->surface_velocity(outcomes[particle].response);
  }

  Interior interior(const Setting& setting, std::size_t particle) const;

  /// The domain's answer to those layers. It takes one more sweep.
  const Domain::Solution& domain_solution(const Setting& setting);

 private:
  void freeze(const Setting& setting, const History& history, double duration);
  /// Finds the gaps between rigid surfaces, and which of them may close.
  void find_contacts(const Setting& setting, const History& history);
  void couple(const Setting& setting, const History& history, double duration);
  /// Sets `induced_` to what the particles induce in the flow `background`, with these forces of
  /// contact. `bound` is for learned blocks; see `AngleBlock::respond`.
  void sweep(const SumRule& rule, const VectorField& background, const Eigen::VectorXd& strengths,
             bool with_forcing, double bound);
  /// Sets `induced_` to the whole flow that follows from `flow_`, and the readings to match.
  void sweep_with_forcing(const Setting& setting, double bound);
  void finish(const Setting& setting, std::size_t particle, double bound);
  bool has_rigid_film() const;
  SumRule sum_rule(const Setting& setting, bool with_forcing) const;
  double residual_bound(const Setting& setting, double gradient) const;
  Eigen::VectorXd last_readings(const Suspension& suspension) const;
  /// Changes `flow_` and the forces of contact so as to remove their residual, to within `bound`.
  void correct(const Setting& setting, double bound);
  RigidContacts::Motions motions_in(const VectorField& flow);

  auto points_of(std::size_t particle) const {
    return Eigen::seqN(coupling_.starts()[particle], frozen_[particle].size());
  }

  std::vector<std::unique_ptr<Block>> blocks_;
  ParticleLoads loads_;
  RigidContacts contacts_;
  double noise_rate_ = 0;             ///< `resting_rate`, or less if the step may add less error
  double magnification_ = 1;          ///< the greatest of any particle
  std::vector<double> frozen_turns_;  ///< the first term of each frozen angle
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
