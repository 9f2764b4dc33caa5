#include "model/paper_labels.hpp"

#include <algorithm>

#include "vesicle/membrane.hpp"

namespace mlarm::paper {
namespace {

constexpr Index response_width = 48;  // values for each of a mode's two responses
constexpr Index self_tension_harmonics = 32;

std::vector<Rows> label_shape(const Curve& shape, double reduced_area, Random& /*random*/) {
  const MembraneOperators operators(shape, {1, reduced_area, 1}, 1);
  Rows relaxation(relaxation_layout.slices, relaxation_layout.width);
  for (std::size_t j = 0; j < relaxation_steps.size(); ++j) {
    relaxation.row(Index(j)) =
        stacked(relax_by_euler(operators, relaxation_steps[j]) - shape).cast<float>();
  }
  Eigen::MatrixXd rates(label_points, 2 * velocity_modes);
  for (Index column = 0; column < rates.cols(); ++column) {
    Spectrum wave = Spectrum::Zero(label_points);
    wave[slot(mode_harmonic(int(column / 2)), label_points)] = column % 2 == 0 ? 1 : imaginary_unit;
    rates.col(column) = stretch_rate(shape, to_values(wave), 1);
  }
  rates.leftCols(2).setZero();  // a translation, exactly
  const auto [tensions, velocities] = operators.cancel_stretch(rates);
  Rows advection(velocity_modes, 2 * response_width);
  Rows tension(velocity_modes, 2 * response_width);
  for (Index column = 0; column < rates.cols(); ++column) {
    const Index start = column % 2 * response_width;
    advection.row(column / 2).segment(start, response_width) =
        -stacked(resample(unstacked(velocities.col(column)), response_width / 2)).cast<float>();
    tension.row(column / 2).segment(start, response_width) =
        resample_scalar(tensions.col(column), response_width).cast<float>();
  }
  const ScalarField own = operators.tension(operators.bending_velocity());
  return {relaxation, advection, tension, encode_self_tension(to_spectrum(own.cast<Complex>()))};
}

Eigen::VectorXd sum_responses(const std::function<Row(int)>& label, const Spectrum& velocity) {
  Eigen::RowVectorXf sum = Eigen::RowVectorXf::Zero(response_width);
  for (int mode = 1; mode < velocity_modes; ++mode) {  // a translation has no response
    const Index k = mode_harmonic(mode);
    if (2 * std::abs(k) >= velocity.size()) continue;
    const Complex coefficient = velocity[slot(k, velocity.size())];
    const Row row = label(mode);
    sum += float(coefficient.real()) * row.head(response_width) +
           float(coefficient.imag()) * row.tail(response_width);
  }
  return sum.cast<double>();
}

}  // namespace

Labeller labeller() {
  return {label_points,
          {relaxation_layout, advection_layout, tension_layout, self_tension_layout},
          label_shape};
}

Linear linearised(const LabelLayout& layout, std::size_t slice, const PcaBasis& basis,
                  double reduced_area) {
  constexpr double nudge = 1e-4;  // small, yet far above the rounding of single-precision labels
  const std::vector<LabelLayout> layouts = labeller().layouts;
  const auto which = std::ranges::find(layouts, layout.name, &LabelLayout::name) - layouts.begin();
  const Material material{1, reduced_area, 1};
  const Curve mean = material.restored(unstacked(basis.mean.transpose()));
  Random unused(0);
  const auto label_at = [&](const Curve& shape) -> Eigen::VectorXf {
    return label_shape(material.restored(shape), reduced_area, unused)[which].row(Index(slice));
  };
  const Eigen::VectorXf at_mean = label_at(mean);
  Linear linear{Rows(layout.width, basis.modes()), Eigen::RowVectorXf::Zero(Index(layout.width))};
  for (Index mode = 0; mode < basis.modes(); ++mode) {
    const VectorField direction = unstacked(basis.components.row(mode).transpose());
    linear.weight.col(mode) = (label_at(mean + nudge * direction) - at_mean) / float(nudge);
  }
  return linear;
}

Eigen::RowVectorXf encode_self_tension(const Spectrum& tension) {
  return stacked(tension.head(self_tension_harmonics)).cast<float>();
}

Spectrum decode_self_tension(const Row& label) {
  const Spectrum low = unstacked(label.cast<double>().transpose());
  Spectrum tension = Spectrum::Zero(2 * self_tension_harmonics);
  tension.head(low.size()) = low;
  tension.tail(low.size() - 1) = low.tail(low.size() - 1).reverse().conjugate();
  tension[0].imag(0);
  return tension;
}

Spectrum decode_advection(const std::function<Row(int)>& label, const Spectrum& velocity) {
  return to_spectrum(unstacked(sum_responses(label, velocity)));
}

Spectrum decode_tension(const std::function<Row(int)>& label, const Spectrum& velocity) {
  return to_spectrum(sum_responses(label, velocity).array().cast<Complex>());
}

}  // namespace mlarm::paper
