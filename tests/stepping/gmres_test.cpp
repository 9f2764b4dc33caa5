#include "stepping/gmres.hpp"

#include <gtest/gtest.h>

#include "tests/shapes.hpp"

namespace mlarm {
namespace {

TEST(Gmres, SolvesANonsymmetricSystemOrSaysThatItDidNot) {
  Random random(4);
  const Eigen::MatrixXd matrix =
      Eigen::MatrixXd::Identity(30, 30) +
      Eigen::MatrixXd::NullaryExpr(30, 30, [&] { return 0.1 * random.normal(); });
  const Eigen::VectorXd b = Eigen::VectorXd::LinSpaced(30, -1, 2);
  const auto apply = [&](const Eigen::VectorXd& x) -> Eigen::VectorXd { return matrix * x; };
  const GmresResult result = gmres(apply, b, 1e-9, 40);
  EXPECT_TRUE(result.converged);
  EXPECT_LT((apply(result.solution) - b).norm(), 1e-9);
  EXPECT_FALSE(gmres(apply, b, 1e-9, 3).converged);
}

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
