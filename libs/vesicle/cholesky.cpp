#include "vesicle/cholesky.hpp"

// LAPACK's, from OpenBLAS. Eigen declares the BLAS.
extern "C" void dpotrf_(const char* triangle, const int* n, double* a, const int* lda, int* info);

namespace mlarm {
namespace {

template <typename Real, typename Substitute>
void solve_packed(Substitute substitute, const Eigen::VectorX<Real>& columns,
                  Eigen::VectorX<Real>& values) {
  int size = int(values.size());
  int stride = 1;
  char lower = 'L';
  char no = 'N';
  auto* triangle = const_cast<Real*>(columns.data());  // only read; the signature lacks the const
  for (char transposed : {'N', 'T'})
    substitute(&lower, &transposed, &no, &size, triangle, values.data(), &stride);
}

}  // namespace

bool PackedCholesky::factor(Eigen::MatrixXd& matrix) {
  const int size = int(matrix.rows());
  int failure = 0;
  dpotrf_("L", &size, matrix.data(), &size, &failure);
  if (failure != 0) return false;
  columns_.resize(Index(size) * (size + 1) / 2);
  single_columns_.resize(columns_.size());
  for (Index start = 0, j = 0; j < size; start += size - j, ++j) {
    const auto column = matrix.col(j).tail(size - j);
    columns_.segment(start, size - j) = column;
    single_columns_.segment(start, size - j) = column.cast<float>();
  }
  return true;
}

Eigen::VectorXd PackedCholesky::solve(const Eigen::VectorXd& right_side,
                                      Precision precision) const {
  if (precision == Precision::float32) {
    Eigen::VectorXf values = right_side.cast<float>();
    solve_packed(stpsv_, single_columns_, values);
    return values.cast<double>();
  }
  Eigen::VectorXd values = right_side;
  solve_packed(dtpsv_, columns_, values);
  return values;
}

}  // namespace mlarm
