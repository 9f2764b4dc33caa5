#include <gtest/gtest.h>

#include "geometry/measures.hpp"
#include "model/fast_labels.hpp"
#include "model/frame.hpp"
#include "model/paper_labels.hpp"
#include "tests/shapes.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {
namespace {

/// The mirror image, the half turn, both or neither, as `Parity` numbers them.
Curve transformed(const Curve& shape, Parity symmetry) {
  Spectrum spectrum = to_spectrum(shape);
  if ((symmetry & mirror_odd) != 0) spectrum = spectrum.conjugate();
  if ((symmetry & turn_odd) != 0) spectrum = -shifted(spectrum, pi);
  return to_values(spectrum);
}

double relative_error(const VectorField& found, const VectorField& exact) {
  return largest(found - exact) / largest(exact);
}

struct Labelled {
  explicit Labelled(const Labeller& labeller)
      : shape(
            standardised(relax(random_vesicle(random, 64), {}, 1, 1e-4, 4), 0.65, labeller.points)),
        operators(shape, {}, 1),
        labels(labeller.label(shape, 0.65, random)),
        flow(random_field(random, labeller.points)) {}

  Random random{1};
  Curve shape;
  MembraneOperators operators;
  std::vector<Rows> labels;
  VectorField flow;
};

TEST(StandardFrame, ForgetsPlaceTurnSizeStartAndMirror) {
  for (int seed = 0; seed < 20; ++seed) {
    Random random(seed);
    const Curve shape = random_vesicle(random, 32);
    const Spectrum moved =
        to_spectrum(to_values(shifted(to_spectrum(transformed(shape, seed % 2)), random.angle())) *
                        std::polar(7.0, random.angle()) +
                    Complex{30, -4});
    const StandardFrame frame(moved, 7);
    const Spectrum standard = frame.shape_in(moved);
    EXPECT_LT(largest(standard - StandardFrame(to_spectrum(shape), 1).shape_in(to_spectrum(shape))),
              1e-13);
    EXPECT_LT(largest(frame.shape_out(standard) - moved), 1e-13);
    EXPECT_GT(std::abs(inclination(to_values(standard))), 85 * degree);
  }
}

TEST(PaperLabels, DecodeToTheExactOperators) {
  const Labelled sample(paper::labeller());
  const auto rows_of = [&](int label) {
    return [&, label](int mode) { return paper::Row(sample.labels[label].row(mode)); };
  };
  const Spectrum flow = to_spectrum(sample.flow);
  EXPECT_LT(relative_error(to_values(paper::decode_advection(rows_of(1), flow)),
                           resample(sample.flow - sample.operators.advect(sample.flow), 24)),
            1e-5);
  EXPECT_LT(relative_error(to_values(paper::decode_tension(rows_of(2), flow)),
                           resample(sample.operators.tension(sample.flow).cast<Complex>(), 48)),
            1e-5);
  const ScalarField own = sample.operators.tension(sample.operators.bending_velocity());
  EXPECT_LT(relative_error(to_values(paper::decode_self_tension(sample.labels[3].row(0))),
                           resample(own.cast<Complex>(), 64)),
            1e-5);
  EXPECT_LT(relative_error(unstacked(sample.labels[0].row(2).cast<double>().transpose()),
                           relax_by_euler(sample.operators, 1e-4) - sample.shape),
            1e-5);
}

TEST(FastLabels, RelaxationDecodesToTheExactFlow) {
  const Labelled sample(fast::labeller());
  for (Index slice = 0; slice < sample.labels[0].rows(); ++slice) {
    const Eigen::RowVectorXf label = sample.labels[0].row(slice);
    const Curve found = to_values(
        fast::decode_relaxation(label.tail(label.size() - 1), to_spectrum(sample.shape), label[0]));
    const Curve exact = relax(sample.shape, {}, 1, label[0], 50);
    EXPECT_LT(relative_error(found - sample.shape, exact - sample.shape), 0.01)
        << "τ = " << label[0];
  }
}

TEST(FastLabels, TractionAndResponseDecodeToTheExactOperators) {
  const Labelled sample(fast::labeller());
  const ScalarField own = sample.operators.tension(sample.operators.bending_velocity());
  const VectorField resultant =
      bending_resultant(sample.shape, {}) + tension_resultant(sample.shape, own, 1);
  EXPECT_LT(relative_error(to_values(fast::decode_traction(sample.labels[1].row(0), 32)),
                           resample(resultant, 32)),
            1e-5);
  const VectorField shear = sample.shape.imag().cast<Complex>();
  const fast::StretchResponse response = fast::decode_response(
      sample.labels[2].row(0), to_spectrum(stretch_rate(sample.shape, shear, 1).cast<Complex>()));
  EXPECT_LT(
      relative_error(to_values(response.tension), sample.operators.tension(shear).cast<Complex>()),
      5e-3);
  EXPECT_LT(relative_error(to_values(response.velocity_over_tangent) * unit_tangent(sample.shape),
                           sample.operators.advect(shear) - shear),
            5e-3);
}

TEST(FastLabels, HaveTheParitiesThatTheNetworksAssume) {
  const auto values_of = [](const Curve& shape) -> std::vector<Eigen::RowVectorXf> {
    Random random(1);
    const std::vector<Rows> labels = fast::labeller().label(shape, 0.65, random);
    return {fast::shape_features(to_spectrum(shape)).cast<float>(),
            labels[0].row(5).tail(labels[0].cols() - 1), labels[1], labels[2]};
  };
  const std::vector<Parities> parities{fast::feature_parities(), fast::relaxation_parities(),
                                       fast::traction_parities(), fast::response_parities()};
  const Curve shape = Labelled(fast::labeller()).shape;
  const auto original = values_of(shape);
  for (const Parity symmetry : {mirror_odd, turn_odd}) {
    auto values = values_of(transformed(shape, symmetry));
    for (std::size_t k = 0; k < values.size(); ++k) {
      ASSERT_EQ(parities[k].size(), values[k].size());
      for (Index j = 0; j < values[k].size(); ++j)
        values[k][j] *= (parities[k][j] & symmetry) != 0 ? -1 : 1;
      EXPECT_LT((values[k] - original[k]).norm(), 1e-5 * original[k].norm()) << k;
    }
  }
}

}  // namespace
}  // namespace mlarm
