#pragma once

#include <optional>

#include "geometry/fourier.hpp"
#include "vesicle/cholesky.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {

/// The problem of `ImplicitMembrane` without viscosity contrast, in one Cholesky factor.
///
/// On Fourier modes, implicit bending is the force −C²u with a diagonal C. Write the force of a
/// tension as C·Fσ, and the sum of the two as −Cy. With w₀ the flow of the background and of the
/// start's bending, y and σ solve a positive definite system:
///
///     (1 + C𝒮C) y + Fσ = Cw₀,   Fᵀy + FᵀFσ = 0,   and then Cu = y + Fσ.
class SymmetricMembrane {
 public:
  /// Empty where this form does not serve: with contrast, for an odd number of points, for a step
  /// so short that y and Fσ would cancel, or for a shape whose discrete 𝒮 is not positive definite.
  static std::optional<SymmetricMembrane> of(const Curve& frozen, const Material& material,
                                             double viscosity, const Curve& start, double weight);

  ImplicitMembrane::Solution solve(const VectorField& background) const;

  /// The resultant of that solution, less its mean, which exerts no force.
  VectorField resultant(const VectorField& background, Precision precision) const;

 private:
  SymmetricMembrane(Curve frozen, const Material& material, Curve start, double weight);

  /// These fill the lower triangle of `system`: the rows of y, and those of σ.
  void set_mobility(const Eigen::MatrixXd& mobility, Eigen::MatrixXd& system);
  void set_tension(Eigen::MatrixXd& system) const;

  /// The pairs (Re, Im) of y at each of `harmonic_`, then the cosine and sine coefficients of σ.
  Eigen::VectorXd unknowns(const VectorField& background, Precision precision) const;

  Spectrum force(const Eigen::VectorXd& unknowns) const;

  Curve frozen_;
  Curve start_;
  double perimeter_;
  double weight_;
  std::vector<Index> harmonic_;  ///< all that a force has: neither the mean nor Nyquist's
  ScalarField root_;             ///< C, at each of them
  Spectrum start_force_;         ///< per unit α
  Spectrum start_flow_;
  Eigen::Matrix2Xd mean_mobility_;  ///< from a force at the nodes to the mean of its flow
  PackedCholesky system_;
};

}  // namespace mlarm
