#include "vesicle/small_product.hpp"

#include <gtest/gtest.h>

#include "support/random.hpp"

namespace mlarm {
namespace {

TEST(SmallProduct, HoldsForAnyRowsAndWritesNoOthers) {
  Random random(1);
  const auto normal = [&] { return float(random.normal()); };
  for (Index rows = 8; rows < 210; ++rows) {
    const Eigen::MatrixXf matrix = Eigen::MatrixXf::NullaryExpr(rows, 1 + rows % 7, normal);
    const Eigen::VectorXf given = Eigen::VectorXf::NullaryExpr(matrix.cols(), normal);
    Eigen::VectorXf product = Eigen::VectorXf::Ones(rows + 1);
    multiply_small({matrix.data(), rows, matrix.cols()}, given.data(), product.data());
    EXPECT_TRUE(product.head(rows).isApprox(matrix * given, 1e-5F)) << rows;
    EXPECT_EQ(product[rows], 1);
  }
}

}  // namespace
}  // namespace mlarm
