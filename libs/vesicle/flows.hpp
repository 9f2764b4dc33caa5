#pragma once

#include <functional>

#include "geometry/curve.hpp"

namespace mlarm {

/// An imposed flow: the velocity at a point when no vesicle is there.
using Flow = std::function<Complex(Complex)>;

inline Flow quiescent_flow() {
  return [](Complex) { return Complex{}; };
}

inline Flow shear_flow(double rate) {
  return [=](Complex z) { return Complex{rate * z.imag()}; };
}

inline Flow extensional_flow(double rate) {
  return [=](Complex z) { return rate * std::conj(z); };
}

inline Flow parabolic_flow(double speed, double half_width) {
  return [=](Complex z) { return Complex{speed * (1 - std::pow(z.imag() / half_width, 2))}; };
}

/// v_θ = strength/r.
inline Flow vortex_flow(double strength) {
  return [=](Complex z) { return imaginary_unit * z * (strength / dot(z, z)); };
}

inline Flow taylor_green_flow(double speed, double cell) {
  return [=](Complex z) {
    const double x = pi * z.real() / cell;
    const double y = pi * z.imag() / cell;
    return speed * Complex{std::sin(x) * std::cos(y), -std::cos(x) * std::sin(y)};
  };
}

inline VectorField flow_at(const Flow& flow, const Eigen::ArrayXcd& points) {
  return points.unaryExpr([&](Complex z) { return flow(z); });
}

}  // namespace mlarm
