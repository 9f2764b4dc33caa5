#pragma once

// Internal: this header may change in any release.

#include "problem/suspension.hpp"

namespace mlarm {

/// What the forces exert on the particles at one moment.
struct Exerted {
  /// On each particle, at its points, for each unit of α. It is empty where there is no force.
  std::vector<VectorField> densities;
  /// The widest spacing of each particle's points that resolves the forces.
  std::vector<double> spacings;
  /// What the moment ∮ f·y, as a complex product, lacks to be a stress: each force must be taken
  /// about the place that it comes from.
  Complex moment = 0;

  void add(std::size_t particle, const VectorField& density) {
    densities[particle] = densities[particle].size() == 0 ? density : densities[particle] + density;
  }
};

/// The seam for forces from outside a particle. The stepper takes them at the frozen shapes, and
/// they may add up to a net force and torque on each.
class Force {
 public:
  virtual ~Force() = default;

  /// The shapes are those of all the suspension's particles.
  virtual void exert(const Suspension& suspension, const std::vector<Curve>& shapes, double time,
                     Exerted& exerted) const = 0;

  /// About the speed that it keeps up for a particle, in perimeters. It counts as a flow gradient.
  virtual double lasting_rate(const Material& /*material*/, double /*viscosity*/) const {
    return 0;
  }
};

std::shared_ptr<const Force> gravity_force(Complex gravity);

/// The suspension must have its particles and walls. Its cut-off errs by about `tolerance`.
std::shared_ptr<const Force> adhesion_force(const Adhesion& adhesion, const Suspension& suspension,
                                            double tolerance);

/// Gives a suspension those of the two that act.
void set_forces(Complex gravity, const std::optional<Adhesion>& adhesion, double tolerance,
                Suspension& suspension);

}  // namespace mlarm
