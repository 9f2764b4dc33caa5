#include "stepping/linear_flow.hpp"

namespace mlarm {

LinearFlow::LinearFlow(const Curve& curve, const Eigen::Ref<const VectorField>& flow) {
  const Complex middle = curve.mean();
  const Complex drift = flow.mean();
  double size = 0;
  double squares = 0;
  Complex along = 0;
  Complex mirrored = 0;
  for (Index j = 0; j < curve.size(); ++j) {
    const Complex z = curve[j] - middle;
    const Complex u = flow[j] - drift;
    size += dot(z, z);
    squares += dot(u, u);
    elongation += z * z;
    along += u * std::conj(z);
    mirrored += u * z;
  }
  elongation /= size;
  const double determinant = size * (1 - dot(elongation, elongation));
  turning = (along - std::conj(elongation) * mirrored) / determinant;
  straining = (mirrored - elongation * along) / determinant;
  variation = std::sqrt(squares / size);
  misfit = std::sqrt(std::abs(squares - dot(turning, along) - dot(straining, mirrored)) / size);
}

double gradient_over(const Curve& curve, const Eigen::Ref<const VectorField>& flow) {
  const LinearFlow fit(curve, flow);
  return std::max(magnitude(fit.turning) + magnitude(fit.straining), fit.variation);
}

}  // namespace mlarm
