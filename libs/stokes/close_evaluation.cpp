#include "stokes/close_evaluation.hpp"

#include "geometry/fourier.hpp"
#include "stokes/simd_kernels.hpp"
#include "support/parallel.hpp"
#include "support/random.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

using Values = Scratch<Complex>;

constexpr Complex full_turn{0, 2 * pi};

template <typename Real>
Values cauchy_table(std::span<const std::complex<Real>> nodes,
                    std::span<const std::complex<Real>> weights, std::span<const Complex> targets) {
  constexpr std::size_t block = 64;  // a wall has work enough for several threads
  const std::size_t columns = weights.size() / nodes.size();
  Scratch<Complex> sums(targets.size() * columns);
  parallel_blocks(targets.size(), block, [&](std::size_t first, std::size_t size) {
    simd::cauchy_sums(nodes, weights.data(), int(columns), targets.subspan(first, size),
                      &sums[first * columns]);
  });
  return sums;
}

}  // namespace

void CloseEvaluation::assign(const Curve& curve, Side side, Index refinement) {
  const Index points = refinement * curve.size();
  side_ = side;
  coarse_.reset();
  center_ = curve.mean();
  nodes_.resize(points);
  element_.resize(points);
  interpolate(span_of(curve), span_of(nodes_), span_of(element_));
  nodes_ -= center_;
  per_speed_ = element_.conjugate() * element_.abs2().inverse();
  element_ *= 2 * pi / double(points);
}

template <typename Real>
void CloseEvaluation::find_limits(const Pair& densities, const Pair& slopes,
                                  const Pair& limits) const {
  const Index points = nodes_.size();
  const Scratch<std::complex<Real>> nodes(points), weights(3 * points);
  for (Index j = 0; j < points; ++j) {
    nodes[j] = nodes_[j];
    weights[3 * j] = element_[j];
    weights[3 * j + 1] = densities[0][j] * element_[j];
    weights[3 * j + 2] = densities[1][j] * element_[j];
  }
  const Values sums = cauchy_table<Real>(nodes, weights, span_of(nodes_));
  const double step = 2 * pi / double(points);
  for (Index j = 0; j < points; ++j) {
    const Complex own = sums[3 * j] + (side_ == Side::inside ? full_turn : 0);
    for (const int k : {0, 1})
      limits[k][j] = sums[3 * j + 1 + k] - own * densities[k][j] - step * slopes[k][j];
  }
}

void CloseEvaluation::find_limits_by_coarse_grid(const Pair& densities, const Pair& limits) const {
  const Index points = coarse_->nodes_.size();
  const Values memory(6 * points);
  const auto pair = [&](int k) {
    return Pair{memory.subspan(2 * k * points, points),
                memory.subspan((2 * k + 1) * points, points)};
  };
  const auto [low, slopes, low_limits] = std::array{pair(0), pair(1), pair(2)};
  for (const int k : {0, 1}) interpolate(densities[k], low[k], slopes[k]);
  coarse_->find_limits<double>(low, slopes, low_limits);
  const Values spectrum(nodes_.size()), low_spectrum(points);
  for (const int k : {0, 1}) {
    to_spectrum(densities[k], spectrum);
    to_spectrum(low_limits[k], low_spectrum);
    const ScalarField& harmonic = harmonics(nodes_.size());
    for (Index j = 0; j < nodes_.size(); ++j) {
      if (2 * std::abs(harmonic[j]) < double(points) && 2 * j != nodes_.size()) {
        spectrum[j] = low_spectrum[slot(Index(harmonic[j]), points)];
      } else if (side_ == Side::inside) {
        spectrum[j] *= harmonic[j] > 0 ? -full_turn : 0;
      } else {
        spectrum[j] *= harmonic[j] < 0 ? full_turn : 0;
      }
    }
    to_values(spectrum, limits[k]);
  }
}

void CloseEvaluation::find_coarse_grid() {
  constexpr double tolerance = 1e-11;
  const Index points = nodes_.size();
  Random random(1);
  Spectrum waves(points);
  for (Complex& wave : waves) wave = {random.normal(), random.normal()};
  VectorField density =
      to_values(waves * (harmonics(points).abs() < 0.3 * double(points)).cast<double>());
  density = resample(density, points);
  VectorField slope = derivative(density), full(points), quick(points);
  const auto twice = [](VectorField& field) { return Pair{span_of(field), span_of(field)}; };
  find_limits<double>(twice(density), twice(slope), twice(full));
  for (Index coarse = 16; 2 * coarse <= points; coarse *= 2) {
    coarse_ = std::make_shared<const CloseEvaluation>(resample(nodes_, coarse), side_, 1);
    find_limits_by_coarse_grid(twice(density), twice(quick));
    if ((quick - full).matrix().norm() < tolerance * full.matrix().norm()) return;
  }
  coarse_.reset();
}

template <typename Real, bool Slope>
void CloseEvaluation::evaluate(const Layer& layer, std::span<const Complex> targets,
                               Complex* result) const {
  const Index points = nodes_.size();
  const Values rho(points), rho_alpha(points), tau(points), slope(points), phi(points), psi(points);
  interpolate(span_of(layer.density), rho, rho_alpha);
  for (Index j = 0; j < points; ++j) {
    tau[j] = layer.sign * std::conj(rho[j]) + std::conj(nodes_[j]) * rho_alpha[j] * per_speed_[j];
  }
  if (layer.opposite.size() > 0) {
    interpolate(span_of(layer.opposite), slope, {});
    for (Index j = 0; j < points; ++j) tau[j] -= 2 * layer.sign * std::conj(slope[j]);
  }
  if (coarse_) {
    find_limits_by_coarse_grid({rho, tau}, {phi, psi});
  } else {
    interpolate(tau, {}, slope);
    find_limits<Real>({rho, tau}, {rho_alpha, slope}, {phi, psi});
  }
  interpolate(phi, {}, slope);
  const Scratch<std::complex<Real>> nodes(points), limits(4 * points);
  const double step = 2 * pi / double(points);
  for (Index j = 0; j < points; ++j) {
    nodes[j] = nodes_[j];
    limits[4 * j] = element_[j];
    limits[4 * j + 1] = phi[j] * element_[j];
    limits[4 * j + 2] = step * slope[j];
    limits[4 * j + 3] = psi[j] * element_[j];
  }
  const Values z(targets.size());
  for (std::size_t i = 0; i < z.size(); ++i) z[i] = targets[i] - center_;
  const Values sums = cauchy_table<Real>(nodes, limits, z);
  for (std::size_t i = 0; i < z.size(); ++i) {
    const Complex scale = 1.0 / (sums[4 * i] + (side_ == Side::outside ? full_turn : 0));
    const Complex phi_slope = sums[4 * i + 2] * scale;
    result[i] = Slope ? phi_slope
                      : sums[4 * i + 1] * scale - z[i] * std::conj(phi_slope) +
                            std::conj(sums[4 * i + 3] * scale);
  }
}

void CloseEvaluation::velocity_into(const Layer& layer, std::span<const Complex> targets,
                                    Precision precision, Complex* result) const {
  if (precision == Precision::float32) return evaluate<float>(layer, targets, result);
  evaluate<double>(layer, targets, result);
}

VectorField CloseEvaluation::velocity(const Layer& layer, const Eigen::ArrayXcd& targets) const {
  VectorField result(targets.size());
  evaluate<double>(layer, span_of(targets), result.data());
  return result;
}

VectorField CloseEvaluation::potential_slope(const Layer& layer,
                                             const Eigen::ArrayXcd& targets) const {
  VectorField result(targets.size());
  evaluate<double, true>(layer, span_of(targets), result.data());
  return result;
}

}  // namespace mlarm
