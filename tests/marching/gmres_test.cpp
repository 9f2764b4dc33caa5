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

TEST(Gmres, GalerkinsEndingErrsLessInSlowModesAndGivesItsResidual) {
  const Eigen::VectorXd values = Eigen::VectorXd::LinSpaced(200, 0.05, 2);
  const Eigen::VectorXd b = Eigen::VectorXd::Ones(200);
  const auto apply = [&](const Eigen::VectorXd& x, double /*residual*/) -> Eigen::VectorXd {
    return values.cwiseProduct(x);
  };
  const double tolerance = 0.15 * b.norm();
  const GmresResult least = relaxed_gmres(apply, b, tolerance, 40);
  const GmresResult galerkin = relaxed_gmres(apply, b, tolerance, 40, GmresEnding::galerkin);
  EXPECT_EQ(galerkin.iterations, least.iterations);
  EXPECT_LT((b - apply(galerkin.solution, 0) - galerkin.residual).norm(), 1e-12);
  EXPECT_NEAR(galerkin.residual.dot(b), 0, 1e-11);
  const Eigen::VectorXd exact = b.cwiseQuotient(values);
  EXPECT_LT((galerkin.solution - exact).norm(), 0.8 * (least.solution - exact).norm());
}

}  // namespace
}  // namespace mlarm
