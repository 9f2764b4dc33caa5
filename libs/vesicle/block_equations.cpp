#include "vesicle/block_equations.hpp"

#include "geometry/fourier.hpp"
#include "support/error.hpp"
#include "support/lanes.hpp"
#include "support/memo.hpp"
#include "support/scratch.hpp"
#include "vesicle/small_product.hpp"

namespace mlarm {
namespace {

/// The matrices of −∂_α², and of the antiderivative, on the points.
template <typename Real>
struct ShearTables {
  explicit ShearTables(Index points)
      : bending(-derivative_matrix(points, 2).cast<Real>()),
        integral(derivative_matrix(points, -1).cast<Real>()) {}

  Eigen::MatrixX<Real> bending;
  Eigen::MatrixX<Real> integral;
};

template <typename Real>
void fill_shear(const ImplicitShear& implicit, Index points, Real* entries) {
  const auto& tables = table_for_size<ShearTables<Real>>(points);
  Eigen::MatrixX<Real>::Map(entries, points, points) = Real(implicit.stiffness) * tables.bending;
  if (implicit.pressure == 0) return;
  const Scratch<Real> x(points);
  const Scratch<Real> y(points);
  for (Index i = 0; i < points; ++i) {
    x[i] = Real((*implicit.tangent)[i].real());
    y[i] = Real((*implicit.tangent)[i].imag());
  }
  vectorised([&] {
    for (Index j = 0; j < points; ++j) {
      const auto of_y = Real(implicit.pressure * x[j]);
      const auto of_x = Real(implicit.pressure * y[j]);
      const Real* integral = &tables.integral(0, j);
      for (Index i = 0; i < points; ++i)
        entries[j * points + i] -= integral[i] * (y[i] * of_y - x[i] * of_x);
    }
  });
}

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
void BlockEquations::set_shear(Index points, const ImplicitShear& implicit) {
  points_ = points;
  implicit_ = implicit;
  const Index size = std::is_same_v<Real, float> ? points : 0;
  shear_.resize(size, size);
  if (size > 0) fill_shear(implicit, points, shear_.data());
}

void BlockEquations::find_shear(const double* turning, double* shear) const {
  if (shear_.size() > 0) {
    const Scratch<float> values(2 * points_);
    std::copy_n(turning, points_, values.begin());
    multiply_small({shear_.data(), points_, points_}, values.data(), &values[points_]);
    std::copy_n(&values[points_], points_, shear);
    return;
  }
  const Scratch<Complex> values(points_);
  const Scratch<Complex> spectrum(points_);
  std::copy_n(turning, points_, values.begin());
  to_spectrum(values, spectrum);
  VectorField::Map(spectrum.data(), points_) *= harmonics(points_).square();
  to_values(spectrum, values);
  for (Index j = 0; j < points_; ++j) shear[j] = implicit_.stiffness * values[j].real();
  if (implicit_.pressure == 0) return;
  ScalarField::Map(shear, points_) -=
      implicit_.pressure * sliding_of(*implicit_.tangent, ScalarField::Map(turning, points_));
}

template <typename Real>
bool BlockEquations::factor(Real* columns, Index points, const ImplicitShear& implicit) {
  using Matrix = Eigen::Map<Eigen::MatrixX<Real>>;
  iterated_ = false;
  Matrix matrix(columns, 2 * points, 2 * points);
  const Matrix of_shear(columns + 4 * points * points, 2 * points, points);
  set_shear<Real>(points, implicit);
  if constexpr (std::is_same_v<Real, float>) {
    matrix.rightCols(points).noalias() += of_shear * shear_;
  } else {
    const Scratch<Real> shear(points * points);
    fill_shear(implicit, points, shear.data());
    matrix.rightCols(points).noalias() += of_shear * Matrix(shear.data(), points, points);
  }
  vectorised([&] { set_aside_alternation(matrix); });
  const bool is_regular = solver_.factor(matrix.data(), 2 * points);
  kept_ = {};  // only now, since it may hold the columns
  return is_regular;
}

template <typename Real>
Real* BlockEquations::keep(Index points, const ImplicitShear& implicit) {
  iterated_ = true;
  solver_ = {};
  set_shear<Real>(points, implicit);
  left_share_ = 0;
  product_of_guess_.resize(0);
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

void BlockEquations::multiply(std::span<const Complex> series, std::span<Complex> product) const {
  const Index n = points_;
  if (const auto& [singles, doubles] = kept_; singles.empty()) {
    const Scratch<double> values(5 * n);
    sum_halves(series, n, values.data());
    find_shear(&values[n], &values[2 * n]);
    Eigen::VectorXd::Map(&values[3 * n], 2 * n).noalias() =
        Eigen::MatrixXd::Map(doubles.data(), 2 * n, 3 * n) *
        Eigen::VectorXd::Map(values.data(), 3 * n);
    fit_halves(&values[3 * n], n, product);
  } else {
    const Scratch<float> values(5 * n);
    sum_halves(series, n, values.data());
    multiply_small({shear_.data(), n, n}, &values[n], &values[2 * n]);
    multiply_small({singles.data(), 2 * n, 3 * n}, values.data(), &values[3 * n]);
    fit_halves(&values[3 * n], n, product);
  }
}

bool BlockEquations::iterate(std::span<double> values, double bound, std::span<Complex> guess) {
  const Index terms = series_terms(points_);
  const Scratch<Complex> memory(2 * terms);
  const std::span<Complex> residual = memory.first(terms);
  const std::span<Complex> solution = guess.empty() ? memory.last(terms) : guess;
  auto left = VectorField::Map(residual.data(), terms);
  fit_halves(values.data(), points_, residual);
  if (guess.empty()) {
    std::ranges::fill(solution, 0);
  } else {
    if (product_of_guess_.size() == 0) {
      product_of_guess_.resize(terms);
      multiply(guess, span_of(product_of_guess_));
    }
    left -= product_of_guess_;
    product_of_guess_ += left;
  }
  if (!iterate_block([this](auto series, auto product) { multiply(series, product); }, inverse,
                     bound, residual, solution, left_share_)) {
    return false;
  }
  if (!guess.empty()) product_of_guess_ -= left;
  if (left_share_ > 1) left.setZero();
  inverse.apply(residual);
  left += VectorField::Map(solution.data(), terms);
  sum_halves<double>(residual, points_, values.data());
  return true;
}

void BlockEquations::solve(std::span<double> values, double bound, std::span<Complex> guess) {
  const Index points = std::ssize(values) / 2;
  if (iterated_) {
    if (iterate(values, bound, guess)) return;
    auto& [singles, doubles] = kept_;
    if (!singles.empty()) doubles.assign(singles.begin(), singles.end());
    if (!factor(doubles.data(), points, implicit_))
      throw StepFailure("a membrane's equations are singular");
  }
  for (double* part : {values.data(), &values[points]}) {
    const double excess = alternating_sum(part, points) / double(points);
    for (Index j = 0; j < points; ++j) part[j] -= j % 2 == 0 ? excess : -excess;
  }
  solver_.solve(values.data());
}

}  // namespace mlarm
