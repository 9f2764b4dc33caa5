#include "stokes/surface_force.hpp"

#include <gtest/gtest.h>

#include "stokes/interaction_sum.hpp"
#include "stokes/own_flow.hpp"
#include "stokes/point_forces.hpp"
#include "stokes/self_interaction.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

TEST(SurfaceForce, HasTheFlowOfAnySingleLayer) {
  constexpr Index points = 256;
  constexpr double viscosity = 3;
  Random random(3);
  for (int trial = 0; trial < 5; ++trial) {
    const Curve curve = resample(random_vesicle(random, 64), points);
    const VectorField density = random_field(random, points) + std::polar(1.0, random.angle());
    const SurfaceForce force(curve, density, viscosity);
    VectorField on_curve = own_flow(curve, force.layer);
    add_point_forces({&force.net, 1}, {}, 0, curve, on_curve);
    const VectorField expected =
        unstacked(single_layer_matrix(curve, viscosity) * stacked(density));
    EXPECT_LT(largest(on_curve - expected), 1e-8 * largest(expected));

    const Complex inside = force.net.place + 0.2 * force.depth;
    const Eigen::ArrayXcd targets = Eigen::Array2cd(curve.mean() + 0.6, inside);
    const VectorField element = derivative(curve) * (2 * pi / points);
    VectorField found = DirectSum().velocity(to_dipoles(curve, element, force.layer), targets, 0);
    add_point_forces({&force.net, 1}, {}, 0, targets, found);
    found[1] -= force.excess_inside(inside).first;
    for (Index j = 0; j < points; ++j)
      found -= targets.unaryExpr([&](Complex z) { return stokeslet(z - curve[j], density[j]); }) *
               (2 * pi / points / viscosity);
    EXPECT_LT(largest(found), 1e-8 * largest(expected));
  }
}

}  // namespace
}  // namespace mlarm
