#include "model/fast_labels.hpp"

#include <algorithm>

#include "geometry/measures.hpp"
#include "model/fast_pack.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm::fast {
namespace {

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

/// One shape and one label, for the functions on packs.
struct Alone {
  Alone(const Spectrum& shape, const Row& label) : block(label.replicate(block_size, 1)) {
    shapes.assign(in_all_lanes(shape));
  }

  PackValues values() const { return {block.data()}; }

  ShapePack shapes;
  Eigen::MatrixXf block;
};

/// Of packed harmonics, given the parity of the real part of harmonic 0.
Parities packed_parities(Index lowest, Index highest, Parity base) {
  Parities parities;
  for (Index k = lowest; k <= highest; ++k) {
    const Parity real = base ^ (k % 2 == 0 ? 0 : turn_odd);
    parities.insert(parities.end(), {real, real ^ mirror_odd});
  }
  return parities;
}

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
    map.row(column) *= float(stretch_weight(column / 2));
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
  std::array<Real4, feature_count> features;
  Alone(shape, Eigen::RowVectorXf()).shapes.find_features(features);
  return Eigen::VectorXd::NullaryExpr(feature_count, [&](Index j) { return features[j][0]; });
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
  const Alone alone(before, label);
  return lane_of(alone.shapes.relaxed(alone.values(), tau), 0);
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
  const Alone alone(Spectrum::Zero(stretch.size()), label);  // the label holds all of the shape
  const Pack rate = in_all_lanes(stretch);
  return {lane_of(alone.shapes.tension(alone.values(), rate), 0),
          lane_of(alone.shapes.velocity_over_tangent(alone.values(), rate), 0)};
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
