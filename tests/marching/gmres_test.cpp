#include "marching/gmres.hpp"

#include <gtest/gtest.h>

#include "support/random.hpp"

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

}  // namespace
}  // namespace mlarm
