#include "inference/operators/learned_inverses.hpp"

#include <gtest/gtest.h>

#include "geometry/curve_distance.hpp"
#include "geometry/measures.hpp"
#include "simulation/run.hpp"
#include "storage/resources.hpp"
#include "tests/shapes.hpp"
#include "vesicle/angle_block.hpp"

namespace mlarm {
namespace {

LearnedInverses shipped_inverses() {
  return LearnedInverses(Model(ModelFolder(data_folder() / "models" / "block"), false));
}

Run run_in_shear(const std::vector<std::string>& settings) {
  return Run(RunConfig(Section::parse(
      "{vesicles: [{center: [0, 0]}], flow: {type: shear, rate: 700}, time: {end: 0.01}}", "config",
      settings)));
}

/// The share of a flow's response that the inverse gets wrong by itself, without any iteration.
double error_of_inverse(const Curve& shape, const Material& material, bool with_network) {
  constexpr Index points = 32;
  static const LearnedInverses source = shipped_inverses();
  Series angle = angle_of(shape, series_terms(points));
  Traced traced;
  trace_vesicle(0, material, angle, points, 0, traced);
  const VectorField flow = traced.curve.conjugate() * std::polar(1.0, angle[0] * 2 + 1);
  const Series axial_force = Series::Zero(angle.size());
  AngleBlock::Setting setting{traced,      angle,    angle, 1e-4,
                              axial_force, material, 1,     Precision::float64};
  AngleBlock block;
  Layer layer;
  AngleBlock::Response exact;
  AngleBlock::Response learned;
  block.assign(setting);
  block.respond(span_of(flow), false, 0, layer, &exact);
  setting.inverses = &source;
  setting.axial_guess = &axial_force;
  block.assign(setting);
  EXPECT_TRUE(block.is_learned());
  source.fill(std::array{&block.inverse()});
  if (!with_network) block.inverse().correction.setZero();
  block.respond(span_of(flow), false, 1e30, layer, &learned);
  return (learned.turning - exact.turning).norm() / exact.turning.norm();
}

TEST(LearnedInverses, AreCloseInAnyFrameAndFarCloserThanAFlatMembranes) {
  Random random(1);
  for (int trial = 0; trial < 6; ++trial) {
    const Material material{1, random.uniform(0.6, 0.9), 1, random.log_uniform(0.5, 8)};
    auto run = run_in_shear({fmt::format("vesicle={{reduced_area: {}, viscosity_contrast: {}}}",
                                         material.reduced_area, material.viscosity_contrast)});
    run.to_end();
    const Curve shape = resample(run.state().shapes[0], 64);
    const double error = error_of_inverse(shape, material, true);
    EXPECT_LT(error, 0.1);
    EXPECT_LT(error, error_of_inverse(shape, material, false) / 5);
    const Curve moved =
        to_values(shifted(to_spectrum(shape), random.angle())) * std::polar(1.0, random.angle());
    EXPECT_LT(error_of_inverse(moved, material, true), 0.1);
  }
}

TEST(LearnedInverses, DeclineWrinklesAndWhatTheLabelsDoNotReach) {
  const LearnedInverses source = shipped_inverses();
  const auto knows = [&](double wrinkle, const ApproximateInverse::Balance& balance) {
    Series angle = Series::Zero(63);
    angle[4] = 0.4;
    angle[20] = wrinkle;
    ApproximateInverse inverse;
    inverse.assign(angle, balance);
    return source.knows(inverse);
  };
  EXPECT_TRUE(knows(0, {0.02, 0.05, 1, 0.8}));
  EXPECT_FALSE(knows(0.2, {0.02, 0.05, 1, 0.8}));
  EXPECT_FALSE(knows(0, {20, 0.05, 1, 0.8}));
  EXPECT_FALSE(knows(0, {0.02, 5, 1, 0.8}));
  EXPECT_FALSE(knows(0, {0.02, 0.05, 1, 0.4}));
}

TEST(LearnedInverses, ServeADefaultRunAndLeaveItsAnswerAsItIs) {
  auto learned = run_in_shear({});
  auto exact = run_in_shear({"solver=implicit"});
  learned.to_end();
  exact.to_end();
  EXPECT_FALSE(learned.simulation().model_checksum().empty());
  EXPECT_LT(learned.state().counters.exact_share(1), 0.05);
  EXPECT_LT(curve_distance(learned.state().shapes[0], exact.state().shapes[0]), 5e-6);
}

}  // namespace
}  // namespace mlarm
