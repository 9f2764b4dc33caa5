#include "vesicle/approximate_inverse.hpp"

#include <algorithm>

#include "vesicle/small_product.hpp"

namespace mlarm {

template <typename Value>
void ApproximateInverse::shift(Value* series, double direction) const {
  using Real = typename Eigen::NumTraits<Value>::Real;
  for (Index k = 1; k <= highest_harmonic; ++k) {
    const auto cosine = Real(phases_[k].real());
    const auto sine = Real(phases_[k].imag() * direction);
    const Value a = series[2 * k - 1];
    const Value b = series[2 * k];
    series[2 * k - 1] = a * cosine + b * sine;
    series[2 * k] = b * cosine - a * sine;
  }
}

void ApproximateInverse::assign(const Series& angle, const Balance& balance) {
  balance_ = balance;
  slack_ = 2 * std::sqrt(1 - balance.reduced_area);
  const Complex phase = std::polar(1.0, -std::atan2(angle[3], angle[4]) / 2);
  phases_[0] = 1;
  for (Index k = 1; k <= highest_harmonic; ++k) phases_[k] = phases_[k - 1] * phase;
  std::array<double, terms> shifted{};
  std::copy_n(angle.begin(), std::min(terms, angle.size()), shifted.begin());
  shift(shifted.data(), 1);
  for (Index j = 0; j < features_.size(); ++j) features_[j] = shifted[j < 2 ? j + 1 : j + 2];
}

Complex ApproximateInverse::divisors(Index term) const {
  if (term == 0) return {slack_ / 4, 1};
  const auto k = double(harmonic_of(term));
  return {k / 4, balance_.drag() + k / 4 * (balance_.stiffness * k * k + balance_.tautness)};
}

void ApproximateInverse::apply(std::span<Complex> series) const {
  const Index common = std::min(terms, std::ssize(series));
  series[0].real(series[0].real() / slack_);
  Eigen::Matrix<float, 2 * terms, 1> given = Eigen::Matrix<float, 2 * terms, 1>::Zero();
  Eigen::Matrix<float, 2 * terms, 1> added;
  for (Index j = 0; j < common; ++j) {
    given[j] = float(series[j].real());
    given[terms + j] = float(series[j].imag());
  }
  for (const Index part : {Index(0), terms}) shift(&given[part], 1);
  multiply_small({correction.data(), 2 * terms, 2 * terms}, given.data(), added.data());
  for (const Index part : {Index(0), terms}) shift(&added[part], -1);
  for (Index j = 0; j < common; ++j) series[j] += Complex{added[j], added[terms + j]};
  for (Index j = 0; j < std::ssize(series); ++j) {
    const Complex by = divisors(j);
    series[j] = {series[j].real() / by.real(), series[j].imag() / by.imag()};
  }
}

Eigen::MatrixXf ApproximateInverse::exact_correction(
    const std::function<void(std::span<Complex>)>& solve, Index length) const {
  Eigen::MatrixXf exact(2 * terms, 2 * terms);
  std::vector<Complex> series(length);
  for (Index column = 0; column < exact.cols(); ++column) {
    std::ranges::fill(series, 0);
    series[column % terms] = column == 0 ? slack_ : column < terms ? 1 : imaginary_unit;
    shift(series.data(), -1);
    solve(series);
    shift(series.data(), 1);
    for (Index j = 0; j < terms; ++j) {
      exact(j, column) = float(series[j].real() * divisors(j).real());
      exact(terms + j, column) = float(series[j].imag() * divisors(j).imag());
    }
  }
  return exact - Eigen::MatrixXf::Identity(2 * terms, 2 * terms);
}

}  // namespace mlarm
