#pragma once

#include <gtest/gtest.h>

#include <random>

#include "space/particles/refinement.hpp"
#include "space/surface/samples.hpp"
#include "space/surface/shapes.hpp"

namespace mlarm::space {

/// Seeded series, whose terms fall with their degree.
class RandomSurfaces {
 public:
  Series series(Index degree, double fall = 0.5) {
    Series result(count_of(degree), 3);
    for (Index k = 0; k < result.size(); ++k)
      result.data()[k] = number() * std::pow(fall, std::floor(std::sqrt(k / 3)));
    return result;
  }

  /// A lumpy ellipsoid at the origin.
  Series shape(Index degree) {
    Series result =
        with_degree(ellipsoid({1.3, 1, 0.8}), degree) + 0.15 * with_degree(series(4), degree);
    result.row(0).setZero();
    return result;
  }

  /// It need not be a solution.
  SurfaceState state(Index degree) {
    const Material material{.shear_modulus = 2 + number(),
                            .dilation_ratio = 30,
                            .bending_rigidity = 0.02,
                            .membrane_viscosity = 3};
    const Series rest = shape(degree);
    return {material,       rotation(), rest + 0.01 * series(degree, 0.7),
            series(degree), rest,       series(degree)};
  }

  Vector vector() { return {number(), number(), number()}; }
  Tensor rotation() {
    return Eigen::Quaterniond(Eigen::Vector4d{number(), number(), number(), number()}.normalized())
        .matrix();
  }
  double number() { return std::uniform_real_distribution(-1.0, 1.0)(engine_); }

 private:
  std::mt19937_64 engine_{7};
};

}  // namespace mlarm::space
