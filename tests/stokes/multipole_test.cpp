#include <gtest/gtest.h>

#include "stokes/cuda_sum.hpp"
#include "stokes/multipole_sum.hpp"
#include "support/parallel.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

/// Single or double layers on bodies in rows, with one body far from the others.
Dipoles crowd(double sign, Random& random, int side = 9, Index points = 32) {
  std::vector<VectorField> positions, a, b;
  for (int j = 0; j <= side * side; ++j) {
    const int row = j / side;
    const Complex place =
        j == side * side ? Complex{-40, 25} : 0.47 * Complex(j % side, row) + 100.0;
    const Curve curve = resample(random_vesicle(random, 32), points) + place;
    const Dipoles body = to_dipoles(curve, derivative(curve), {random_field(random, points), sign});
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

TEST(MultipoleSum, MeetsItsToleranceOnDeepTreesAndForAnyBodySize) {
  for (const auto& [side, points] : {std::pair{37, 12}, {15, 32}, {9, 100}}) {
    Random random(3);
    const Dipoles sources = crowd(1, random, side, points);
    const VectorField exact = DirectSum().velocity(sources, sources.position, points);
    for (const double tolerance : {1e-3, 1e-5, 1e-10}) {
      EXPECT_LT(
          largest(MultipoleSum(tolerance).velocity(sources, sources.position, points) - exact),
          tolerance * largest(exact))
          << points << " points, " << tolerance;
    }
  }
}

TEST(MultipoleSum, AtTheLoosestToleranceOfGmresItErrsByAThirdOfThat) {
  Random random(6);
  const Dipoles sources = crowd(1, random);
  const VectorField exact = DirectSum().velocity(sources, sources.position, 32);
  const VectorField found = MultipoleSum(0.2).velocity(sources, sources.position, 32);
  EXPECT_LT((found - exact).matrix().norm(), 0.07 * exact.matrix().norm());
}

TEST(MultipoleSum, KeepsItsTreesOnlyWhileThePointsStay) {
  Random random(7);
  Dipoles sources = crowd(1, random);
  VectorField targets = joined({sources.position, circle({102, 2}, 3.5, 385)});
  const MultipoleSum sum(1e-6);
  const auto expect_right = [&](Index body_points) {
    const VectorField exact = DirectSum().velocity(sources, targets, body_points);
    EXPECT_LT(largest(sum.velocity(sources, targets, body_points) - exact), 1e-6 * largest(exact));
  };
  expect_right(32);
  sources.a *= imaginary_unit;
  expect_right(32);
  expect_right(64);
  targets.tail(385) = circle({101, 1}, 4, 385);
  expect_right(64);
  expect_right(0);
  sources.position.head(32) -= 1.5;
  expect_right(0);
}

TEST(MultipoleSum, TakesPointsInNoOrder) {
  Random random(4);
  const auto scattered = [&](Index count) -> VectorField {
    return VectorField::NullaryExpr(count, [&] {
      return Complex{random.normal(), random.normal()};
    });
  };
  const Dipoles sources{scattered(6000), scattered(6000), scattered(6000)};
  const VectorField targets = joined({sources.position, scattered(700)});
  for (const Index body_points : {0, 20}) {
    const VectorField exact = DirectSum().velocity(sources, targets, body_points);
    for (const double tolerance : {1e-4, 1e-9}) {
      EXPECT_LT(largest(MultipoleSum(tolerance).velocity(sources, targets, body_points) - exact),
                tolerance * largest(exact));
    }
  }
}

void expect_equal_to_direct(const InteractionSum& single, const InteractionSum& full) {
  Random random(5);
  const Dipoles sources = crowd(-1, random, 4, 30);
  const VectorField targets = joined({sources.position, circle({101, 1}, 2, 71)});
  for (const Index body_points : {0, 30}) {
    const VectorField exact = DirectSum().velocity(sources, targets, body_points);
    EXPECT_LT(largest(full.velocity(sources, targets, body_points) - exact),
              1e-11 * largest(exact));
    EXPECT_LT(largest(single.velocity(sources, targets, body_points) - exact),
              1e-3 * largest(exact));
  }
  EXPECT_EQ(largest(full.velocity({}, targets, 0)), 0);
}

TEST(CudaSum, ItsArithmeticOnTheHostEqualsTheDirectSum) {
  expect_equal_to_direct(CudaSum(Precision::float32, device::launch_on_host),
                         CudaSum(Precision::float64, device::launch_on_host));
}

TEST(OnGpu, TheSumEqualsTheDirectSum) {
  if (const auto reason = cuda_obstacle()) GTEST_SKIP() << *reason;
  expect_equal_to_direct(CudaSum(Precision::float32), CudaSum(Precision::float64));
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
