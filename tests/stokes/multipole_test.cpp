#include <gtest/gtest.h>

#include "stokes/multipole_sum.hpp"
#include "support/parallel.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

/// Single or double layers on bodies in rows, with one body far from the others.
Dipoles crowd(double sign, Random& random) {
  constexpr int side = 9;
  std::vector<VectorField> positions, a, b;
  for (int j = 0; j <= side * side; ++j) {
    const int row = j / side;
    const Complex place =
        j == side * side ? Complex{-40, 25} : 0.47 * Complex(j % side, row) + 100.0;
    const Curve curve = random_vesicle(random, 32) + place;
    const Dipoles body = to_dipoles(curve, derivative(curve), {random_field(random, 32), sign});
    positions.push_back(body.position);
    a.push_back(body.a);
    b.push_back(body.b);
  }
  return {joined(positions), joined(a), joined(b)};
}

TEST(MultipoleSum, MeetsEveryToleranceForBothLayers) {
  for (const double sign : {1.0, -1.0}) {
    Random random(1);
    const Dipoles sources = crowd(sign, random);
    const VectorField targets = joined({sources.position, circle({102, 2}, 3.5, 385)});
    const VectorField exact = DirectSum().velocity(sources, targets, 32);
    for (int digits = 3; digits <= 10; ++digits) {
      const double tolerance = std::pow(10, -digits);
      EXPECT_LT(largest(MultipoleSum(tolerance).velocity(sources, targets, 32) - exact),
                tolerance * largest(exact))
          << digits;
    }
  }
}

TEST(MultipoleSum, DoesNotDependOnThreadsAndTakesAnyFewPoints) {
  Random random(2);
  const Dipoles sources = crowd(1, random);
  const MultipoleSum sum(1e-8);
  const VectorField serial = sum.velocity(sources, sources.position, 32);
  set_thread_count(3);
  EXPECT_EQ(largest(sum.velocity(sources, sources.position, 32) - serial), 0);
  set_thread_count(1);
  const Dipoles one{sources.position.head(1), sources.a.head(1), sources.b.head(1)};
  const VectorField same = VectorField::Constant(130, 101);
  const VectorField exact = DirectSum().velocity(one, same, 0);
  EXPECT_LT(largest(sum.velocity(one, same, 0) - exact), 1e-8 * largest(exact));
  EXPECT_EQ(sum.velocity(one, VectorField(), 0).size(), 0);
}

}  // namespace
}  // namespace mlarm
