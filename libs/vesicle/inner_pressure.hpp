#pragma once

// Internal: this header may change in any release.

#include "vesicle/angle_form.hpp"

// A uniform pressure p inside a closed curve x has the resultant p·i(x − x̄), and moves nothing. In
// a stiff particle it is nearly all of the force, and far above the viscous stress. So the blocks
// take it out of the force before any quadrature or sum can turn a share of it into a flow.

namespace mlarm {

/// That resultant for p = 1, on a curve of perimeter 2π with this tangent.
VectorField pressure_resultant(const VectorField& tangent);

/// How far the points of such a curve move along it, when its tangent turns by `turn`.
ScalarField sliding_of(const VectorField& tangent, const ScalarField& turn);

/// The matrix of the `order`-th derivative in α on so many points. The order −1 gives the
/// antiderivative that has no mean.
Eigen::MatrixXd derivative_matrix(Index points, int order);

/// The pressure that comes closest to balancing a membrane's bending, with its resultant's parts
/// along and across the membrane. The perimeter is 2π, and the rigidity 1.
struct BendingPressure {
  BendingPressure(const Series& angle, const VectorField& tangent);

  double value;
  ScalarField axial_force;
  ScalarField shear;
};

/// −θ_αα, which is the shear force of such a membrane.
Series bending_shear(const Series& angle);

}  // namespace mlarm
