#pragma once

// Internal: this header may change in any release.

#include "geometry/curve.hpp"

namespace mlarm {

/// The flow a·z + b·z̄ that best fits one that is given on a curve. Both z and the flow are taken
/// about their means.
struct LinearFlow {
  LinearFlow(const Curve& curve, const Eigen::Ref<const VectorField>& flow);

  Complex turning;     ///< a
  Complex straining;   ///< b
  Complex elongation;  ///< the mean of z² over that of |z|², whose angle is twice the long axis's
  double variation;    ///< the root mean square of the flow over that of z
  double misfit;       ///< the same for what the fit leaves
};

/// The gradient of a flow that is given on a curve. For a shear or an extension it is their rate.
double gradient_over(const Curve& curve, const Eigen::Ref<const VectorField>& flow);

}  // namespace mlarm
