#include <Eigen/LU>

#include "space/algebra/dense.hpp"
#include "tests/space/random_surfaces.hpp"

namespace mlarm::space {
namespace {

TEST(SpaceAlgebra, ProductsOfEverySizeAreEigens) {
  RandomSurfaces random;
  for (Index rows = 1; rows < 20; ++rows) {
    for (Index width = 8; width <= 56; width += 8) {
      const auto filled = [&](Index n, Index m) -> Fields {
        return Fields::NullaryExpr(n, m, [&] { return random.number(); });
      };
      const Fields a = filled(5, rows);  // transposed
      const Fields b = filled(5, width);
      Fields c = filled(rows, width);
      const Fields expected = c - a.transpose() * b;
      multiply<double>({rows, 5, width}, {a.data(), 1, rows}, {b.data(), width}, {c.data(), width},
                       Into::subtract);
      ASSERT_LT((c - expected).norm(), 1e-13) << rows << " by " << width;
    }
  }
}

TEST(SpaceAlgebra, TiledFactorsSolveAtAnySize) {
  RandomSurfaces random;
  for (const Index size : {1, 47, 48, 49, 200, 450}) {
    Dense<double> matrix(size, size);
    for (Index k = 0; k < size * size; ++k)
      matrix(k / size, k % size) = random.number() + (k / size == ((k % size) ^ 1) ? 30 : 0);
    matrix(size - 1, size - 1) += 30;
    const Eigen::VectorXd x = Eigen::VectorXd::NullaryExpr(size, [&] { return random.number(); });
    EXPECT_LT((TiledLu<double>(matrix).solve(matrix.view() * x) - x).norm(), 1e-11) << size;
  }
}

}  // namespace
}  // namespace mlarm::space
