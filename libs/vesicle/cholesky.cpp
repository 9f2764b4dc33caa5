#include "vesicle/cholesky.hpp"

// From OpenBLAS. The packed solves go by their C names, since only some versions of Eigen declare
// the Fortran ones.
extern "C" {
void dpotrf_(const char* triangle, const int* n, double* a, const int* lda, int* info);
void cblas_stpsv(int order, int triangle, int transposed, int diagonal, int n, const float* packed,
                 float* x, int stride);
void cblas_dtpsv(int order, int triangle, int transposed, int diagonal, int n, const double* packed,
                 double* x, int stride);
}

namespace mlarm {
namespace {

template <typename Real, typename Substitute>
void solve_packed(Substitute substitute, const Eigen::VectorX<Real>& columns,
                  Eigen::VectorX<Real>& values) {
  enum { by_columns = 102, plain = 111, transposed = 112, lower = 122, any_diagonal = 131 };
  for (const int form : {plain, transposed}) {
    substitute(by_columns, lower, form, any_diagonal, int(values.size()), columns.data(),
               values.data(), 1);
  }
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
    solve_packed(cblas_stpsv, single_columns_, values);
    return values.cast<double>();
  }
  Eigen::VectorXd values = right_side;
  solve_packed(cblas_dtpsv, columns_, values);
  return values;
}

}  // namespace mlarm
