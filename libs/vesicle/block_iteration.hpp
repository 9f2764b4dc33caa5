#pragma once

// Internal: this header may change in any release.

#include "vesicle/approximate_inverse.hpp"

namespace mlarm {

/// Sets its second argument to the exact equations' product with its first.
using BlockProduct = std::function<void(std::span<const Complex>, std::span<Complex>)>;

/// Solves a block's equations by conjugate residuals, with `inverse` as the preconditioner.
/// `residual` is that of `solution`, and both are updated. A residual is the derivative of a flow
/// along the membrane, and `bound` is on the root mean square of that flow, in perimeters.
/// Returns false if the inverse is so poor that factorising the equations is cheaper than going on.
///
/// `left_share` is the greatest share of a residual that this inverse has been seen to leave, or 0
/// if it has not been tried. Unless that exceeds 1, the caller must still add the inverse of the
/// residual to the solution. That last correction relies on the share, and no product checks it.
bool iterate_block(const BlockProduct& product, const ApproximateInverse& inverse, double bound,
                   std::span<Complex> residual, std::span<Complex> solution, double& left_share);

}  // namespace mlarm
