#include "model/block_labels.hpp"

#include "geometry/measures.hpp"
#include "vesicle/angle_block.hpp"

namespace mlarm::block {
namespace {

constexpr Index label_points = 48;
// These three are relative to the drag. Below the first, bending does not matter to the long waves.
constexpr double least_stiffness = 1e-4;
constexpr double most_stiffness = 2;
constexpr double most_tautness = 0.6;

/// Of a term of a scalar such as the axial force. An angle's has the other sign in the mirror.
Parity parity_of(Index term) {
  return (term > 0 && term % 2 == 0 ? mirror_odd : 0) ^ (harmonic_of(term) % 2 == 1 ? turn_odd : 0);
}

ApproximateInverse::Balance random_balance(double reduced_area, Random& random) {
  constexpr double share_without_contrast = 0.25;
  ApproximateInverse::Balance balance{.reduced_area = reduced_area};
  if (random.uniform() > share_without_contrast) balance.contrast = random.log_uniform(0.1, 20);
  balance.stiffness = balance.drag() * random.log_uniform(least_stiffness / 5, most_stiffness);
  balance.tautness = balance.drag() * most_tautness * std::pow(random.uniform(), 3);
  return balance;
}

std::vector<Rows> label_shape(const Curve& shape, double /*middle_reduced_area*/, Random& random) {
  const ApproximateInverse::Balance balance = random_balance(reduced_area(shape), random);
  // With the perimeter 2π, and a rigidity and a viscosity of 1, the block's units are the true
  // ones.
  const Material material{2 * pi, balance.reduced_area, 1, balance.contrast};
  Series angle = angle_of(shape, series_terms(label_points));
  Traced traced;
  trace_vesicle(0, material, angle, label_points, 0, traced);
  const Series axial_force = Series::Unit(angle.size(), 0) * (balance.tautness / balance.stiffness);
  AngleBlock exact;
  exact.assign(
      {traced, angle, angle, balance.stiffness, axial_force, material, 1, Precision::float64});
  const auto solve = [&](std::span<Complex> series) {
    VectorField paired(label_points);
    sum_series(series, span_of(paired));
    Eigen::VectorXd values = stacked(paired);
    exact.equations().solve({values.data(), std::size_t(values.size())}, 0, {});
    paired = unstacked(values);
    fit_series(span_of(paired), series);
  };
  ApproximateInverse inverse;
  inverse.assign(angle, balance);
  Rows label(1, layout.width);
  std::ranges::copy(balance_features(balance), label.data());
  label.rightCols(correction_width) =
      inverse.exact_correction(solve, angle.size()).reshaped().transpose();
  return {label};
}

}  // namespace

Eigen::VectorXd shape_features(const Curve& shape) {
  ApproximateInverse inverse;
  inverse.assign(angle_of(shape, ApproximateInverse::terms), {});
  return inverse.shape_features();
}

std::array<float, balance_width> balance_features(const ApproximateInverse::Balance& balance) {
  return {float(std::log(balance.stiffness / balance.drag() + least_stiffness) / 2.5 + 2),
          float(4 * std::sqrt(balance.tautness / balance.drag()) - 1),
          float(std::log(balance.contrast) / 1.5)};
}

bool covers(const ApproximateInverse::Balance& balance) {
  return balance.stiffness <= most_stiffness * balance.drag() &&
         balance.tautness <= most_tautness * balance.drag();
}

Parities feature_parities() {
  Parities parities;
  for (Index term = 1; term < ApproximateInverse::terms; ++term) {
    if (term != 3) parities.push_back(parity_of(term) ^ mirror_odd);
  }
  return parities;
}

Parities correction_parities() {
  constexpr Index terms = ApproximateInverse::terms;
  const auto of_side = [](Index j) { return parity_of(j % terms) ^ (j < terms ? 0 : mirror_odd); };
  Parities parities;
  for (Index j = 0; j < correction_width; ++j)
    parities.push_back(of_side(j / (2 * terms)) ^ of_side(j % (2 * terms)));
  return parities;
}

Labeller labeller() { return {label_points, {layout}, label_shape}; }

}  // namespace mlarm::block
