#include "model/fast_labels.hpp"

#include <algorithm>

#include "geometry/measures.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm::fast {
namespace {

constexpr Index scalar_width = 2 * (highest_harmonic + 1);
constexpr Index vector_width = 2 * (2 * highest_harmonic + 1);
constexpr Index stretch_width = 2 * (stretch_harmonics + 1);

Index fine_points(Index points) { return std::max<Index>(64, product_points(points)); }

Eigen::VectorXd packed(const Spectrum& spectrum, Index lowest, Index highest) {
  Eigen::VectorXd values = Eigen::VectorXd::Zero(2 * (highest - lowest + 1));
  for (Index k = lowest; k <= highest; ++k) {
    if (2 * std::abs(k) >= spectrum.size()) continue;
    values[2 * (k - lowest)] = spectrum[slot(k, spectrum.size())].real();
    values[2 * (k - lowest) + 1] = spectrum[slot(k, spectrum.size())].imag();
  }
  return values;
}

/// With `lowest` 0 the field is real, and the negative harmonics follow from the positive.
Spectrum unpacked(const Row& values, Index lowest, Index size) {
  Spectrum spectrum = Spectrum::Zero(size);
  for (Index k = lowest; 2 * (k - lowest) < values.size(); ++k) {
    if (2 * std::abs(k) >= size) continue;
    const Complex value{values[2 * (k - lowest)], values[2 * (k - lowest) + 1]};
    spectrum[slot(k, size)] = value;
    if (lowest == 0) spectrum[slot(-k, size)] = k == 0 ? value.real() : std::conj(value);
  }
  return spectrum;
}

/// The harmonics of θ − α, but for its mean. `slope` is z_α on the grid to work on.
Spectrum tangent_angle(const Spectrum& shape, const VectorField& slope) {
  const VectorField bend = to_values(differentiated(shape, 2), slope.size());
  return integrated(to_spectrum((cross(slope, bend) / slope.abs2()).cast<Complex>()));
}

/// Of packed harmonics, given the parity of the real part of harmonic 0.
Parities packed_parities(Index lowest, Index highest, Parity base) {
  Parities parities;
  for (Index k = lowest; k <= highest; ++k) {
    const Parity real = base ^ (k % 2 == 0 ? 0 : turn_odd);
    parities.insert(parities.end(), {real, real ^ mirror_odd});
  }
  return parities;
}

/// A wave of harmonic k on a flat membrane decays at the rate (2πk)³/4. On a closed membrane no
/// mode is much slower than that for k = 3.
double decayed_share(Index k, double tau) {
  const double wavenumber = 2 * pi * double(std::max<Index>(k, 3));
  const double decay = tau * wavenumber * wavenumber * wavenumber / 4;
  return decay / (1 + decay);
}

/// Slow migration adds up the centroid's errors over thousands of steps, so they weigh more.
constexpr double centroid_weight = 30;

/// Background flows are smooth, so the low harmonics of the stretch rate weigh more.
double stretch_weight(Index column) {
  const Index k = column / 2;
  return 1 / (1 + std::pow(double(k) / 3, 2));
}

/// Tension and velocity are then of one size.
constexpr double tension_weight = 0.25;

/// The exact flow, by BDF2 on steps that grow geometrically, as the stiff modes die out.
Rows relaxation_ladder(const Curve& start, const Material& material, Random& random) {
  constexpr int steps_per_label = 3;
  constexpr int lead_in = 5;
  const auto slices = int(relaxation_layout.slices);
  const double label_ratio = std::pow(longest_tau / shortest_tau, 1.0 / (slices - 1));
  const double ratio = std::pow(label_ratio, 1.0 / steps_per_label);
  double time =
      shortest_tau * std::pow(label_ratio, random.uniform(-0.7, 0.3)) / std::pow(ratio, lead_in);
  double last_step = time / 2;
  Curve previous = relax(start, material, 1, last_step);
  Curve shape = relax(previous, material, 1, last_step);
  Rows labels(slices, relaxation_layout.width);
  for (int step = 1 - lead_in; step <= (slices - 1) * steps_per_label; ++step) {
    const double duration = (ratio - 1) * time;
    const double weight = duration * (last_step + duration) / (last_step + 2 * duration);
    const VectorField velocity = (shape - previous) / last_step;
    const MembraneOperators frozen(shape + duration * velocity, material, 1);
    previous = shape;
    shape = ImplicitMembrane(frozen, shape + (duration - weight) * velocity, weight)
                .solve(VectorField::Zero(shape.size()))
                .shape;
    last_step = duration;
    time += duration;
    if (step >= 0 && step % steps_per_label == 0) {
      labels.row(step / steps_per_label) << float(time), encode_relaxation(start, shape, time);
    }
  }
  return labels;
}

Rows encode_response(const MembraneOperators& operators) {
  const Index points = operators.shape().size();
  Eigen::MatrixXd rates(points, stretch_width);
  for (Index column = 0; column < stretch_width; ++column) {
    rates.col(column) =
        to_values(unpacked(Eigen::RowVectorXf::Unit(stretch_width, column), 0, points)).real();
  }
  const auto [tensions, velocities] = operators.cancel_stretch(rates);
  const VectorField over_tangent =
      resample(unit_tangent(operators.shape()), fine_points(points)).conjugate();
  Rows map(stretch_width, scalar_width + vector_width);
  for (Index column = 0; column < stretch_width; ++column) {
    const Spectrum tension = to_spectrum(tensions.col(column).array().cast<Complex>());
    const Spectrum velocity = to_spectrum(
        resample(unstacked(velocities.col(column)), over_tangent.size()) * over_tangent);
    map.row(column)
        << (tension_weight * packed(tension, 0, highest_harmonic)).cast<float>().transpose(),
        packed(velocity, -highest_harmonic, highest_harmonic).cast<float>().transpose();
    map.row(column) *= float(stretch_weight(column));
  }
  return Rows::Map(map.data(), 1, map.size());
}

std::vector<Rows> label_shape(const Curve& shape, double reduced_area, Random& random) {
  const Material material{1, reduced_area, 1};
  const MembraneOperators operators(shape, material, 1);
  const VectorField resultant =
      bending_resultant(shape, material) +
      tension_resultant(shape, operators.tension(operators.bending_velocity()), 1);
  return {relaxation_ladder(shape, material, random), encode_traction(to_spectrum(resultant)),
          encode_response(operators)};
}

}  // namespace

Eigen::VectorXd shape_features(const Spectrum& shape) {
  const VectorField slope = to_values(differentiated(shape), fine_points(shape.size()));
  return packed(tangent_angle(shape, slope), 1, highest_harmonic);
}

Parities feature_parities() { return packed_parities(1, highest_harmonic, mirror_odd); }

float tau_feature(double tau) {
  return float(std::log(std::max(tau, shortest_tau) / std::sqrt(shortest_tau * longest_tau)) / 2);
}

double novelty(const Row& coefficients, const std::vector<double>& input_scale) {
  const auto scale = Eigen::RowVectorXd::Map(input_scale.data(), coefficients.size());
  return std::sqrt(coefficients.cast<double>().cwiseQuotient(scale).array().square().mean());
}

Eigen::RowVectorXf encode_relaxation(const Curve& before, const Curve& after, double tau) {
  const Index fine = fine_points(before.size());
  const ScalarField turn =
      (derivative(resample(after, fine)) / derivative(resample(before, fine))).arg();
  Eigen::VectorXd label(scalar_width + 2);
  const Complex drift =
      (centroid(after) - centroid(before)) * (centroid_weight / decayed_share(0, tau));
  label << packed(to_spectrum(turn.cast<Complex>()), 0, highest_harmonic), drift.real(),
      drift.imag();
  for (Index j = 0; j < scalar_width; ++j) label[j] /= decayed_share(j / 2, tau);
  return label.cast<float>();
}

Spectrum decode_relaxation(const Row& label, const Spectrum& before, double tau) {
  const Index fine = fine_points(before.size());
  const VectorField slope = to_values(differentiated(before), fine);
  // Waves that the network cannot see just decay. Even 32 points carry one: harmonic 16 of θ.
  Spectrum change =
      (harmonics(fine).abs() > double(highest_harmonic))
          .select(-tangent_angle(before, slope), unpacked(label.head(scalar_width), 0, fine));
  for (Index j = 0; j < fine; ++j) change[j] *= decayed_share(std::min(j, fine - j), tau);
  const ScalarField turn = to_values(change).real();
  VectorField turned(fine);
  for (Index j = 0; j < fine; ++j) {  // the Padé form of exp(i·turn): of modulus 1, to fifth order
    const Complex half{1 - turn[j] * turn[j] / 12, turn[j] / 2};
    turned[j] = slope[j] * half * half * (1 / dot(half, half));
  }
  Spectrum after = resized(integrated(to_spectrum(turned)), before.size());
  const Complex drift{label[scalar_width], label[scalar_width + 1]};
  after[0] = pose_of(before).center - pose_of(after).center +
             drift * (decayed_share(0, tau) / centroid_weight);
  return after;
}

Parities relaxation_parities() {
  Parities parities = packed_parities(0, highest_harmonic, mirror_odd);
  parities.insert(parities.end(), {turn_odd, turn_odd ^ mirror_odd});
  return parities;
}

Eigen::RowVectorXf encode_traction(const Spectrum& resultant) {
  return packed(resultant, -highest_harmonic, highest_harmonic).cast<float>();
}

Spectrum decode_traction(const Row& label, Index points) {
  return unpacked(label, -highest_harmonic, points);
}

Parities traction_parities() {
  return packed_parities(-highest_harmonic, highest_harmonic, mirror_odd ^ turn_odd);
}

StretchResponse decode_response(const Row& label, const Spectrum& stretch) {
  const Index points = stretch.size();
  const Eigen::VectorXd rates = packed(stretch, 0, stretch_harmonics);
  constexpr Index width = scalar_width + vector_width;
  Eigen::Matrix<float, 1, width> sum = Eigen::Matrix<float, 1, width>::Zero();
  for (Index column = 0; column < stretch_width; ++column) {
    sum += float(rates[column] / stretch_weight(column)) * label.segment<width>(column * width);
  }
  StretchResponse response{unpacked(sum.head(scalar_width), 0, points) / tension_weight,
                           unpacked(sum.tail(vector_width), -highest_harmonic, points)};
  for (Index j = stretch_harmonics + 1; j < points - stretch_harmonics; ++j) {
    const double wavenumber = 2 * pi * harmonics(points)[j];
    if (wavenumber == 0) continue;
    response.tension[j] += stretch[j] * (4 / std::abs(wavenumber));
    response.velocity_over_tangent[j] += stretch[j] * Complex{0, 1 / wavenumber};
  }
  return response;
}

Parities response_parities() {
  Parities outputs = packed_parities(0, highest_harmonic, 0);
  std::ranges::copy(packed_parities(-highest_harmonic, highest_harmonic, mirror_odd),
                    std::back_inserter(outputs));
  Parities parities;
  for (const Parity input : packed_parities(0, stretch_harmonics, 0)) {
    for (const Parity output : outputs) parities.push_back(input ^ output);
  }
  return parities;
}

Labeller labeller() {
  return {label_points, {relaxation_layout, traction_layout, response_layout}, label_shape};
}

}  // namespace mlarm::fast
