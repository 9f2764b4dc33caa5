#pragma once

#include <Eigen/LU>

#include "particle/material.hpp"

// The mechanics of one membrane, discretised by Galerkin's method on its N − 1 harmonics. Its
// points are equally spaced, so ∂_s = (2π/L) ∂_α. Products are formed without aliasing. The force
// on the fluid is F_s, with the resultant F = −κ x_sss + σ x_s.

namespace mlarm {

/// Rate at which `velocity` stretches the membrane, 𝒫u = x_s · u_s. Zero for a rigid motion.
ScalarField stretch_rate(const Curve& membrane, const VectorField& velocity, double perimeter);

/// The factor from ∂_α⁴ x to the bending force per unit α.
double bending_factor(const Material& material);

/// −κ x_sss.
VectorField bending_resultant(const Curve& membrane, const Material& material);

/// σ x_s.
VectorField tension_resultant(const Curve& membrane, const ScalarField& tension, double perimeter);

/// `resultant`, less the uniform shear force that gives it a net torque.
VectorField without_torque(const Curve& membrane, const VectorField& resultant);

/// (1 − λ)u: how a membrane's velocity u acts on the fluid around it. Empty without contrast.
inline VectorField double_layer_density(const VectorField& velocity, const Material& material) {
  return material.has_contrast() ? (1 - material.viscosity_contrast) * velocity : VectorField();
}

/// The dense operators of one vesicle at one shape. With 𝒯σ = 𝒮[(σ x_s)_s], the tension that keeps
/// a velocity u from stretching the membrane is −(𝒫𝒯)⁻¹𝒫u.
///
/// With viscosity contrast λ, a flow w moves the membrane at A⁻¹w, where A = 1 + (λ − 1)K and K is
/// `double_layer_matrix`. In the formulas here, A⁻¹ then acts on every flow, 𝒯σ included.
class MembraneOperators {
 public:
  MembraneOperators(Curve shape, const Material& material, double viscosity);

  /// V u = u − 𝒯(𝒫𝒯)⁻¹𝒫u: how the membrane moves in the flow `velocity`, bending aside.
  VectorField advect(const VectorField& velocity) const;

  /// T u = −(𝒫𝒯)⁻¹𝒫u.
  ScalarField tension(const VectorField& velocity) const;

  /// ℬx = 𝒮[−κ x_ssss]. Its `tension` is σ_self, and its `advect` is u_self.
  VectorField bending_velocity() const;

  /// The tension that cancels each column of stretch rates, and the `stacked` velocity it induces.
  std::pair<Eigen::MatrixXd, Eigen::MatrixXd> cancel_stretch(const Eigen::MatrixXd& rates) const;

  const Curve& shape() const { return shape_; }
  const Material& material() const { return material_; }

 private:
  friend class ImplicitMembrane;

  /// A⁻¹ on each column.
  template <typename Flows>
  Flows yielded(Flows flows) const {
    return material_.has_contrast() ? Flows(yield_ * flows) : flows;
  }

  Curve shape_;
  Material material_;
  Eigen::MatrixXd yield_;                       ///< A⁻¹, if there is contrast
  Eigen::MatrixXd mobility_;                    ///< 𝒮, on force per unit α
  Eigen::MatrixXd stretch_;                     ///< 𝒫
  Eigen::MatrixXd tension_flow_;                ///< 𝒯
  Eigen::PartialPivLU<Eigen::MatrixXd> schur_;  ///< −𝒫𝒯
};

/// One vesicle's part of a linearly implicit step. With the operators frozen, it solves
///
///     A u = w + 𝒮[−κ (start + weight·u)_ssss + (σ x_s)_s],   𝒫u = 0
///
/// for the membrane's velocity u and tension σ, given the background flow w.
class ImplicitMembrane {
 public:
  /// `operators` must outlive this object.
  ImplicitMembrane(const MembraneOperators& operators, const Curve& start, double weight);

  struct Solution {
    VectorField velocity;
    ScalarField tension;
    Curve shape;  ///< start + weight·u
  };

  Solution solve(const VectorField& background) const;

  /// The resultant F of a solution.
  VectorField resultant(const Solution& solution) const;

  /// The density of its double layer; see `double_layer_density`.
  VectorField double_layer(const Solution& solution) const {
    return double_layer_density(solution.velocity, operators_.material_);
  }

 private:
  const MembraneOperators& operators_;
  Curve start_;
  double weight_;
  Eigen::MatrixXd bending_tension_;              ///< T ℬ
  Eigen::VectorXd start_velocity_;               ///< V ℬ start
  Eigen::VectorXd start_tension_;                ///< T ℬ start
  Eigen::PartialPivLU<Eigen::MatrixXd> system_;  ///< I − weight·V ℬ
};

/// One semi-implicit Euler step of a vesicle alone in a fluid at rest.
Curve relax_by_euler(const MembraneOperators& operators, double duration);

/// Like `relax_by_euler`, but second order, by Richardson extrapolation in each of `pieces` parts.
Curve relax(Curve shape, const Material& material, double viscosity, double duration,
            int pieces = 1);

}  // namespace mlarm
