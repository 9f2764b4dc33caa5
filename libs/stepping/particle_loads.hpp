#pragma once

// Internal: this header may change in any release.

#include "problem/accuracy.hpp"
#include "problem/rigid_gaps.hpp"
#include "stokes/surface_force.hpp"

namespace mlarm {

/// The forces from outside on the frozen particles of a step, and their flows. Those of gravity and
/// adhesion are known. That of a contact between rigid surfaces acts along their normal, and the
/// step must solve for its strength.
class ParticleLoads {
 public:
  /// Finds the known forces, and forgets all contacts. `shapes` must outlive the step.
  void exert(const Suspension& suspension, const Accuracy& accuracy,
             const std::vector<Curve>& shapes, double time);

  void set_contacts(std::vector<RigidGap> contacts);

  /// Takes the contacts' forces, divided by the viscosity, for the calls below. With `with_forcing`
  /// the known forces act too.
  void choose(const Eigen::VectorXd& strengths, bool with_forcing);

  void add_layer(std::size_t particle, Layer& layer) const;

  /// Adds the flow of that layer on the particle itself, which the sums leave out.
  void add_own_flow(std::size_t particle, Eigen::Ref<VectorField> flow) const;

  /// The net forces, which the layers leave out.
  const std::vector<NetForce>& net_forces() const { return net_forces_; }

  /// See `Exerted::moment`.
  Complex moment() const { return known_moment_ + contact_moment_; }

  std::optional<SurfaceForce> known_force(std::size_t particle) const;

  /// The widest spacing of a particle's points that resolves the forces on it.
  double widest_spacing(std::size_t particle) const { return loads_[particle].widest_spacing; }

 private:
  /// A force on a particle, with the flow of its layer on that particle.
  struct Push {
    Push(const Curve& shape, const VectorField& density, double viscosity);

    SurfaceForce force;
    VectorField own_flow;
  };

  struct Load {
    std::optional<Push> known;
    std::optional<Push> unit_torque;  ///< on a body in contact
    NetForce contact;                 ///< at the place of that torque
    double widest_spacing = std::numeric_limits<double>::infinity();
  };

  /// Calls `visit(push, factor)` for each that acts on a particle.
  template <typename Visit>
  void visit_pushes(std::size_t particle, const Visit& visit) const;
  void resolve(const Push& push, Load& load) const;

  const std::vector<Curve>* shapes_ = nullptr;
  double viscosity_ = 0;
  double e_folds_ = 0;  ///< by which the harmonics of a point force's flow must have fallen
  bool with_forcing_ = true;
  std::vector<Load> loads_;
  std::vector<RigidGap> contacts_;
  std::vector<NetForce> net_forces_;
  Complex known_moment_;
  Complex contact_moment_;
};

}  // namespace mlarm
