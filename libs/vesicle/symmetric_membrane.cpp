#include "vesicle/symmetric_membrane.hpp"

#include "stokes/self_interaction.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

/// Transforms both indices of a symmetric matrix.
void to_double_spectrum(Eigen::MatrixXcd& matrix) {
  const auto n = std::size_t(matrix.rows());
  Eigen::MatrixXcd half(n, n);
  Spectrum column(n);
  for (Index j = 0; j < matrix.cols(); ++j) {
    to_spectrum({matrix.col(j).data(), n}, span_of(column));
    half.row(j) = column;
  }
  for (Index j = 0; j < matrix.cols(); ++j)
    to_spectrum({half.col(j).data(), n}, {matrix.col(j).data(), n});
}

}  // namespace

std::optional<SymmetricMembrane> SymmetricMembrane::of(const Curve& frozen,
                                                       const Material& material, double viscosity,
                                                       const Curve& start, double weight) {
  constexpr double shortest_tau = 1e-7;  // rounding grows as 1/τ, and is below 1e-8 here
  if (material.has_contrast() || frozen.size() % 2 != 0 ||
      weight < shortest_tau * material.relaxation_time(viscosity))
    return {};
  SymmetricMembrane membrane(frozen, material, start, weight);
  struct Workspace {
    Eigen::MatrixXd system;
  };
  Eigen::MatrixXd& system = thread_workspace<Workspace>().system;
  system.resize(3 * membrane.root_.size() + 1, 3 * membrane.root_.size() + 1);
  membrane.set_mobility(single_layer_matrix(frozen, viscosity), system);
  membrane.set_tension(system);
  if (!membrane.system_.factor(system)) return {};
  return membrane;
}

SymmetricMembrane::SymmetricMembrane(Curve frozen, const Material& material, Curve start,
                                     double weight)
    : frozen_(std::move(frozen)),
      start_(std::move(start)),
      perimeter_(material.perimeter),
      weight_(weight),
      start_force_(differentiated(to_spectrum(start_), 4) * bending_factor(material)) {
  const Index highest = (frozen_.size() - 1) / 2;
  root_.resize(2 * highest);
  for (Index k = -highest; k <= highest; ++k) {
    if (k == 0) continue;
    root_[Index(harmonic_.size())] = std::sqrt(-weight * bending_factor(material)) * double(k * k);
    harmonic_.push_back(k);
  }
}

void SymmetricMembrane::set_mobility(const Eigen::MatrixXd& mobility, Eigen::MatrixXd& system) {
  const Index n = frozen_.size();
  start_flow_ = to_spectrum(unstacked(mobility * stacked(to_values(start_force_))));
  mean_mobility_.resize(2, 2 * n);
  mean_mobility_ << mobility.topRows(n).colwise().mean(), mobility.bottomRows(n).colwise().mean();

  // As a complex number, the flow of a force g is direct·g + mirrored·conj(g).
  const auto xx = mobility.topLeftCorner(n, n);
  const auto yy = mobility.bottomRightCorner(n, n);
  Eigen::MatrixXcd direct = (0.5 * (xx + yy)).cast<Complex>();
  Eigen::MatrixXcd mirrored(n, n);
  mirrored.real() = 0.5 * (xx - yy);
  mirrored.imag() = mobility.bottomLeftCorner(n, n);
  to_double_spectrum(direct);
  to_double_spectrum(mirrored);
  for (Index j = 0; j < root_.size(); ++j) {
    const Complex* from_direct = direct.col(slot(-harmonic_[j], n)).data();
    const Complex* from_mirrored = mirrored.col(slot(harmonic_[j], n)).data();
    for (Index i = j; i < root_.size(); ++i) {
      const double scale = double(n) * root_[i] * root_[j];
      const Complex a = from_direct[slot(harmonic_[i], n)] * scale;
      const Complex b = from_mirrored[slot(harmonic_[i], n)] * scale;
      system.block<2, 2>(2 * i, 2 * j) << a.real() + b.real(), b.imag() - a.imag(),
          a.imag() + b.imag(), a.real() - b.real();
    }
  }
  system.diagonal().head(2 * root_.size()).array() += 1;
}

void SymmetricMembrane::set_tension(Eigen::MatrixXd& system) const {
  const Index n = frozen_.size();
  const Index highest = root_.size() / 2;
  const Index tensions = 2 * highest + 1;
  const Spectrum slope = differentiated(to_spectrum(frozen_));
  Spectrum padded = Spectrum::Zero(4 * highest + 1);
  Complex* by_harmonic = &padded[2 * highest];
  for (const Index k : harmonic_) by_harmonic[k] = slope[slot(k, n)];

  auto transposed = system.bottomLeftCorner(tensions, 2 * root_.size());  // Fᵀ
  for (Index j = 0; j < root_.size(); ++j) {
    const Index k = harmonic_[j];
    const Complex factor{0, pi / perimeter_ * double(k) / root_[j]};
    const auto set = [&](Index row, Complex value) {
      transposed(row, 2 * j) = value.real();
      transposed(row, 2 * j + 1) = value.imag();
    };
    set(0, 2.0 * factor * by_harmonic[k]);
    for (Index m = 1; m <= highest; ++m) {
      set(2 * m - 1, factor * (by_harmonic[k - m] + by_harmonic[k + m]));
      set(2 * m, factor * (by_harmonic[k - m] - by_harmonic[k + m]) * Complex{0, -1});
    }
  }
  auto corner = system.bottomRightCorner(tensions, tensions);
  corner.setZero();
  corner.selfadjointView<Eigen::Lower>().rankUpdate(transposed);
}

Eigen::VectorXd SymmetricMembrane::unknowns(const VectorField& background,
                                            Precision precision) const {
  // The mean passes through unchanged, and may dwarf the rest.
  const Spectrum flow = to_spectrum(background - background.mean()) + start_flow_;
  Eigen::VectorXd values = Eigen::VectorXd::Zero(3 * root_.size() + 1);
  for (Index j = 0; j < root_.size(); ++j) {
    const Complex value = root_[j] * flow[slot(harmonic_[j], flow.size())];
    values.segment<2>(2 * j) << value.real(), value.imag();
  }
  return system_.solve(values, precision);
}

Spectrum SymmetricMembrane::force(const Eigen::VectorXd& unknowns) const {
  Spectrum total = start_force_;
  for (Index j = 0; j < root_.size(); ++j) {
    total[slot(harmonic_[j], total.size())] -=
        root_[j] * Complex{unknowns[2 * j], unknowns[2 * j + 1]};
  }
  return total;
}

VectorField SymmetricMembrane::resultant(const VectorField& background, Precision precision) const {
  return to_values(integrated(force(unknowns(background, precision))));
}

ImplicitMembrane::Solution SymmetricMembrane::solve(const VectorField& background) const {
  const Index n = frozen_.size();
  const Eigen::VectorXd values = unknowns(background, Precision::float64);
  const auto coefficients = values.tail(root_.size() + 1);
  Spectrum series = Spectrum::Zero(n);
  series[0] = coefficients[0];
  for (Index m = 1; 2 * m < coefficients.size(); ++m)
    series[m] = {coefficients[2 * m - 1], -coefficients[2 * m]};
  const ScalarField tension = to_values(series).real();

  const Spectrum pull =
      differentiated(to_spectrum(tension_resultant(frozen_, tension, perimeter_)));
  Spectrum motion = Spectrum::Zero(n);
  for (Index j = 0; j < root_.size(); ++j) {
    const Index place = slot(harmonic_[j], n);
    motion[place] = (Complex{values[2 * j], values[2 * j + 1]} + pull[place] / root_[j]) / root_[j];
  }
  const Eigen::Vector2d drift = mean_mobility_ * stacked(to_values(force(values)));
  const VectorField velocity = to_values(motion) + Complex{drift[0], drift[1]} + background.mean();
  return {velocity, tension, start_ + weight_ * velocity};
}

}  // namespace mlarm
