#include "vesicle/block_equations.hpp"

#include "support/error.hpp"
#include "support/lanes.hpp"
#include "support/memo.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

/// The matrix of −∂_α² on the points.
template <typename Real>
struct BendingMatrix {
  explicit BendingMatrix(Index points) : entries(-derivative_matrix(points, 2).cast<Real>()) {}

  Eigen::MatrixX<Real> entries;
};

template <typename Real>
Real alternating_sum(const Real* values, Index count) {
  Real even = 0;
  Real odd = 0;
  for (Index j = 0; j < count; j += 2) {
    even += values[j];
    odd += values[j + 1];
  }
  return even - odd;
}

/// The harmonic that alternates from point to point has no derivative. This takes it out of the
/// equations and of the unknowns s and ω, and lets the matrix pass it through unchanged.
template <typename Matrix>
void set_aside_alternation(Matrix& matrix) {
  using Real = typename Matrix::Scalar;
  const Index points = matrix.rows() / 2;
  const Scratch<Real> signs(points);
  const Scratch<Real> of_rows(2 * points);
  for (Index j = 0; j < points; ++j) signs[j] = j % 2 == 0 ? 1 : -1;
  const Real share = 1 / Real(points);
  for (Index unknown = 0; unknown < 2; ++unknown) {
    std::ranges::fill(of_rows, 0);
    for (Index j = 0; j < points; ++j) {
      Real* column = &matrix(0, unknown * points + j);
      for (Real* part : {column, column + points}) {
        const Real excess = share * alternating_sum(part, points);
        for (Index i = 0; i < points; ++i) part[i] -= excess * signs[i];
      }
      for (Index i = 0; i < 2 * points; ++i) of_rows[i] += signs[j] * column[i];
    }
    for (Index i = 0; i < points; ++i) of_rows[unknown * points + i] -= signs[i];
    for (Index j = 0; j < points; ++j) {
      Real* column = &matrix(0, unknown * points + j);
      for (Index i = 0; i < 2 * points; ++i) column[i] -= share * signs[j] * of_rows[i];
    }
  }
}

template <typename Real>
void fit_halves(const Real* values, Index points, std::span<Complex> series) {
  const Scratch<Complex> paired(points);
  for (Index j = 0; j < points; ++j) paired[j] = {values[j], values[points + j]};
  fit_series(paired, series);
}

template <typename Real>
void sum_halves(std::span<const Complex> series, Index points, Real* values) {
  const Scratch<Complex> paired(points);
  sum_series(series, paired);
  for (Index j = 0; j < points; ++j) {
    values[j] = Real(paired[j].real());
    values[points + j] = Real(paired[j].imag());
  }
}

}  // namespace

template <typename Real>
bool BlockEquations::factor(Real* columns, Index points, const ImplicitShear& implicit) {
  using Matrix = Eigen::Map<Eigen::MatrixX<Real>>;
  iterated_ = false;
  Matrix matrix(columns, 2 * points, 2 * points);
  const Matrix of_shear(columns + 4 * points * points, 2 * points, points);
  const Scratch<Real> memory(points * points);
  Matrix shear(memory.data(), points, points);
  shear = Real(implicit.stiffness) * table_for_size<BendingMatrix<Real>>(points).entries;
  if (implicit.pressure != 0)
    shear -= (implicit.pressure * sliding_matrix(*implicit.tangent)).template cast<Real>();
  matrix.rightCols(points).noalias() += of_shear * shear;
  vectorised([&] { set_aside_alternation(matrix); });
  return solver_.factor(matrix.data(), 2 * points);
}

template <typename Real>
Real* BlockEquations::keep(Index points, const ImplicitShear& implicit) {
  iterated_ = true;
  implicit_ = implicit;
  left_share_ = 0;
  auto& columns = std::get<std::vector<Real>>(kept_);
  if (columns.size() != std::size_t(6 * points * points)) {
    kept_ = {};
    columns.resize(6 * points * points);
  }
  return columns.data();
}

template bool BlockEquations::factor(float*, Index, const ImplicitShear&);
template bool BlockEquations::factor(double*, Index, const ImplicitShear&);
template float* BlockEquations::keep(Index, const ImplicitShear&);
template double* BlockEquations::keep(Index, const ImplicitShear&);

template <typename Real>
void BlockEquations::multiply(const std::vector<Real>& columns, std::span<const Complex> series,
                              std::span<Complex> product) const {
  using Vector = Eigen::VectorX<Real>;
  const Index points = std::ssize(series) + 1;
  const Scratch<Real> given(4 * points);
  const Scratch<Real> result(2 * points);
  sum_halves(series, points, given.data());
  for (Index term = 0; term + 1 < points; ++term)
    product[term] =
        implicit_.stiffness * double(harmonic_of(term) * harmonic_of(term)) * series[term].imag();
  sum_halves<Real>(product, points, &given[2 * points]);
  implicit_.add_sliding(&given[points], &given[2 * points]);
  Vector::Map(result.data(), 2 * points).noalias() =
      Eigen::MatrixX<Real>::Map(columns.data(), 2 * points, 3 * points) *
      Vector::Map(given.data(), 3 * points);
  fit_halves(result.data(), points, product);
}

bool BlockEquations::iterate(std::span<double> values, double bound, std::span<Complex> guess) {
  const Index points = std::ssize(values) / 2;
  const BlockProduct product = [this](std::span<const Complex> series, std::span<Complex> result) {
    if (std::get<0>(kept_).empty()) return multiply(std::get<1>(kept_), series, result);
    multiply(std::get<0>(kept_), series, result);
  };
  const Scratch<Complex> residual(series_terms(points));
  const Scratch<Complex> spare(residual.size());
  fit_halves(values.data(), points, residual);
  if (guess.empty()) {
    std::ranges::fill(spare, 0);
    guess = spare;
  } else {
    product(guess, spare);
    for (std::size_t term = 0; term < residual.size(); ++term) residual[term] -= spare[term];
  }
  if (!iterate_block(product, inverse, bound, residual, guess, left_share_)) return false;
  sum_halves<double>(guess, points, values.data());
  return true;
}

void BlockEquations::solve(std::span<double> values, double bound, std::span<Complex> guess) {
  const Index points = std::ssize(values) / 2;
  if (iterated_) {
    if (iterate(values, bound, guess)) return;
    auto& [singles, doubles] = kept_;
    if (!singles.empty()) doubles.assign(singles.begin(), singles.end());
    const bool factored = factor(doubles.data(), points, implicit_);
    kept_ = {};
    if (!factored) throw StepFailure("a membrane's equations are singular");
  }
  for (double* part : {values.data(), &values[points]}) {
    const double excess = alternating_sum(part, points) / double(points);
    for (Index j = 0; j < points; ++j) part[j] -= j % 2 == 0 ? excess : -excess;
  }
  solver_.solve(values.data());
}

}  // namespace mlarm
