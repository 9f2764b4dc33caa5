#include "stokes/force_tree.hpp"

#include <gtest/gtest.h>

#include "stokes/point_forces.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

/// The tree's error, over the largest difference of velocity.
double miss_of_tree(const Lattice& lattice, const std::vector<NetForce>& forces,
                    const Eigen::ArrayXcd& targets, double tolerance) {
  VectorField expected = VectorField::Zero(targets.size());
  VectorField found = expected;
  add_point_forces(forces, lattice, 0, targets, expected);
  ForceTree tree;
  tree.set_targets(lattice, targets, tolerance);
  tree.add(forces, found);
  return largest(found - expected) / largest(expected - expected.mean());
}

TEST(ForceTree, AgreesWithTheSumOverPairsInEveryDomain) {
  Random random(1);
  const auto point = [&] { return Complex{random.uniform(-2, 2), random.uniform(-1, 1)}; };
  for (const Lattice& lattice : {Lattice{}, Lattice{4}, Lattice{4, {0, 2}}, Lattice{4, {1.7, 2}},
                                 Lattice{{4, 0.6}, {0, 2}}}) {
    for (const Complex weight : {Complex{0}, Complex{1, -3}}) {
      std::vector<NetForce> forces(lattice.empty() ? 700 : weight == 0.0 ? 10 : 150);
      for (NetForce& each : forces)  // a particle's path is unbroken, so it may lie in any period
        each = {point() + 3.0 * lattice.along, weight + std::polar(1.0, random.angle())};
      const Eigen::ArrayXcd targets = Eigen::ArrayXcd::NullaryExpr(2000, point);
      for (const double tolerance : {3e-4, 1e-6, 1e-9})
        EXPECT_LT(miss_of_tree(lattice, forces, targets, tolerance), tolerance);
    }
  }
}

TEST(ForceTree, ServesForcesAndTargetsOnOneGrid) {
  std::vector<NetForce> forces;
  std::vector<Complex> targets;
  for (int row = 0; row < 48; ++row) {
    for (int column = 0; column < 48; ++column) {
      const Complex z = Complex(column - 24, row - 24) / 8.0;
      if (row % 6 == 0 && column % 6 == 0) forces.push_back({z, imaginary_unit});
      if (row % 6 != 0 || column % 6 != 0) targets.push_back(z);
    }
  }
  const Eigen::ArrayXcd points = Eigen::ArrayXcd::Map(targets.data(), std::ssize(targets));
  EXPECT_LT(miss_of_tree({6}, forces, points, 1e-7), 1e-7);
}

}  // namespace
}  // namespace mlarm
