#include "stokes/interpolation.hpp"

#include <numeric>

// LAPACK's, from OpenBLAS. The last arguments are the lengths of the letters.
extern "C" {
void dpstrf_(const char* triangle, const int* n, double* a, const int* lda, int* pivots, int* rank,
             const double* tolerance, double* work, int* info, std::size_t);
void dgeqrt_(const int* m, const int* n, const int* block, double* a, const int* lda, double* t,
             const int* ldt, double* work, int* info);
void dgemqrt_(const char* side, const char* transposed, const int* m, const int* n, const int* k,
              const int* block, const double* v, const int* ldv, const double* t, const int* ldt,
              double* c, const int* ldc, double* work, int* info, std::size_t, std::size_t);
}

namespace mlarm {
namespace {

/// The order in which pivoted QR would take the columns, and how many of them come before all that
/// is left of the others is below `tolerance`. It works on their products, which is several times
/// as fast, but which resolves only six digits at a time.
int order_columns(const Eigen::Ref<const Eigen::MatrixXd>& columns, double tolerance,
                  std::vector<int>& order) {
  constexpr double resolved = 1e-12;
  const double largest = columns.colwise().squaredNorm().maxCoeff();
  if (!(largest > tolerance * tolerance)) return 0;
  const int n = int(columns.cols());
  Eigen::MatrixXd products = Eigen::MatrixXd::Zero(n, n);
  products.selfadjointView<Eigen::Lower>().rankUpdate(columns.transpose());
  const double least = std::max(tolerance * tolerance, resolved * largest);
  std::vector<double> work(2 * columns.cols());
  order.resize(n);
  int count = 0;
  int info = 0;
  dpstrf_("L", &n, products.data(), &n, order.data(), &count, &least, work.data(), &info, 1);
  for (int& each : order) --each;
  return std::min(count, int(columns.rows()));
}

/// Reflects the rows so that the first `count` columns become a triangle.
void triangulate(Eigen::Ref<Eigen::MatrixXd> matrix, int count) {
  const int m = int(matrix.rows());
  const int others = int(matrix.cols()) - count;
  const int stride = int(matrix.outerStride());
  const int block = std::min(count, 64);
  Eigen::MatrixXd factors(block, count);
  std::vector<double> work(block * matrix.cols());
  int info = 0;
  dgeqrt_(&m, &count, &block, matrix.data(), &stride, factors.data(), &block, work.data(), &info);
  if (others == 0) return;
  dgemqrt_("L", "T", &m, &others, &count, &block, matrix.data(), &stride, factors.data(), &block,
           &matrix(0, count), &stride, work.data(), &info, 1, 1);
}

}  // namespace

RowSketch::RowSketch(Index rows, Index columns)
    : is_exact_(rows <= enough_for(columns)),
      transposed_(Eigen::MatrixXd::Zero(columns, is_exact_ ? rows : enough_for(columns))) {}

void RowSketch::add_transposed(const Eigen::MatrixXd& rows) {
  const Index size = transposed_.cols() / groups;
  for (Index i = 0; i < rows.cols(); ++i, ++taken_) {
    if (is_exact_) transposed_.col(taken_) = rows.col(i);
    for (Index group = 0; group < groups && !is_exact_; ++group) {
      const std::uint64_t bits = random_.bits();
      transposed_.col(group * size + Index(bits / 2 % size)) +=
          (bits % 2 == 0 ? 0.5 : -0.5) * rows.col(i);
    }
  }
}

ColumnChoice choose_columns(Eigen::MatrixXd matrix, double tolerance) {
  const Index n = matrix.cols();
  Eigen::RowVectorX<Index> places(n);
  std::iota(places.begin(), places.end(), 0);
  Index rank = 0;
  for (std::vector<int> order; rank < std::min(matrix.rows(), n);) {
    auto left = matrix.bottomRightCorner(matrix.rows() - rank, n - rank);
    const int count = order_columns(left, tolerance, order);
    if (count == 0) break;
    const Eigen::PermutationMatrix<Eigen::Dynamic> moves(
        Eigen::VectorXi::Map(order.data(), n - rank));
    matrix.rightCols(n - rank) = matrix.rightCols(n - rank) * moves;
    places.tail(n - rank) = places.tail(n - rank) * moves;
    triangulate(left, count);
    rank += count;
  }
  ColumnChoice choice{{places.begin(), places.begin() + rank},
                      {places.begin() + rank, places.end()},
                      matrix.topRightCorner(rank, n - rank)};
  if (choice.weights.size() > 0)
    matrix.topLeftCorner(rank, rank).triangularView<Eigen::Upper>().solveInPlace(choice.weights);
  return choice;
}

}  // namespace mlarm
