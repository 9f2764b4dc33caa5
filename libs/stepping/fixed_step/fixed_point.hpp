#pragma once

#include <functional>

#include "geometry/curve.hpp"

namespace mlarm {

struct FixedPoint {
  VectorField solution;
  int iterations = 0;
  bool converged = false;
};

/// Solves w = map(w) for an affine map by GMRES, from `guess`. The tolerance is relative to
/// `scale`, which is by default the size of map(guess).
FixedPoint solve_affine(const std::function<VectorField(const VectorField&)>& map,
                        const VectorField& guess, double tolerance, int most_iterations,
                        const std::function<double(const VectorField&)>& scale = {});

/// Like `solve_affine`, but GMRES works with `rough`, a cheaper map within `roughness` of `map`.
/// `map` alone measures the residual, between rounds of GMRES. Its last call is at the solution.
FixedPoint refine_affine(const std::function<VectorField(const VectorField&)>& map,
                         const std::function<VectorField(const VectorField&)>& rough,
                         double roughness, const VectorField& guess, double tolerance,
                         int most_iterations,
                         const std::function<double(const VectorField&)>& scale);

}  // namespace mlarm
