#include "stepping/fixed_step/fixed_point.hpp"

#include <gtest/gtest.h>

#include "tests/shapes.hpp"

namespace mlarm {
namespace {

TEST(Gmres, RefinementMeetsTheToleranceHoweverRoughItsMapIs) {
  Random random(6);
  const auto contraction = [&] {
    return Eigen::MatrixXd(
        Eigen::MatrixXd::NullaryExpr(32, 32, [&] { return 0.1 * random.normal(); }));
  };
  const Eigen::MatrixXd matrix = contraction();
  const Eigen::MatrixXd noise = contraction();
  const VectorField offset = random_field(random, 16);
  for (const double error : {0.0, 1e-4, 1e-2, 1.0}) {
    SCOPED_TRACE(error);
    int exact_calls = 0;
    VectorField last;
    const auto map = [&](const VectorField& w) -> VectorField {
      ++exact_calls;
      last = w;
      return offset + unstacked(matrix * stacked(w));
    };
    const auto rough = [&](const VectorField& w) -> VectorField {
      return offset + unstacked((matrix + error * noise) * stacked(w));
    };
    const FixedPoint point = refine_affine(map, rough, 1e-4, VectorField::Zero(16), 1e-10, 40,
                                           [](const VectorField&) { return 1.0; });
    EXPECT_TRUE(point.converged);
    EXPECT_EQ(largest(last - point.solution), 0);
    EXPECT_EQ(exact_calls <= 5, error <= 1e-4);
    EXPECT_LT((map(point.solution) - point.solution).matrix().norm(), 1e-10);
  }
}

}  // namespace
}  // namespace mlarm
