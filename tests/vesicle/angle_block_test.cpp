#include "vesicle/angle_block.hpp"

#include <gtest/gtest.h>

#include "geometry/measures.hpp"
#include "support/error.hpp"
#include "tests/shapes.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {
namespace {

TEST(AngleForm, TracesTheCurveThatItCameFrom) {
  Random random(1);
  for (int trial = 0; trial < 5; ++trial) {
    const Material material{std::pow(10, random.uniform(-6, 2)), 0.65};
    const Curve shape = material.perimeter * (random_vesicle(random, 128) + Complex{3, -2});
    Series angle = angle_of(shape, series_terms(128));
    Traced traced;
    trace_vesicle(0, material, angle, 128, shape.mean(), traced);
    EXPECT_LT(largest(traced.curve - shape), 1e-7 * material.perimeter);
  }
}

TEST(AngleForm, ClosesAnAngleThatIsSlightlyOffAndRefusesOneThatIsFarOff) {
  Random random(2);
  Series angle = angle_of(random_vesicle(random, 64), series_terms(64));
  angle.segment(1, 6).array() += 1e-2;
  Traced traced;
  trace_vesicle(0, {}, angle, 64, 0, traced);
  EXPECT_NEAR(area(traced.curve) / Material().area(), 1, 1e-9);
  EXPECT_LT(std::abs(traced.tangent.mean()), 1e-10);
  angle.setConstant(NAN);
  EXPECT_THROW(trace_vesicle(0, {}, angle, 64, 0, traced), StepFailure);
}

/// How far the block's motion is from that of `ImplicitMembrane`, which shares no code with it.
double miss_of_block(Random& random, Index points, double contrast, Precision precision) {
  constexpr Index fine = 192;
  const Material material{std::pow(10, random.uniform(-6, 2)), 0.65,
                          std::pow(10, random.uniform(-19, 1)), contrast};
  const double viscosity = std::pow(10, random.uniform(-3, 1));
  const Curve shape = material.perimeter * random_vesicle(random, 128);
  Series angle = angle_of(shape, series_terms(points));
  Traced traced;
  trace_vesicle(0, material, angle, points, 0, traced);
  const VectorField flow = 1000 * material.perimeter / material.relaxation_time(viscosity) *
                           random_field(random, points);
  AngleBlock block;
  const Series no_axial_force = Series::Zero(angle.size());
  block.assign({traced, angle, angle, 0, no_axial_force, material, viscosity, precision});
  Layer layer;
  AngleBlock::Response response;
  block.respond(span_of(flow), true, 0, layer, &response);

  Series fine_angle = with_terms(angle, series_terms(fine));
  trace_vesicle(0, material, fine_angle, fine, 0, traced);
  const MembraneOperators operators(traced.curve, material, viscosity);
  const VectorField expected =
      ImplicitMembrane(operators, traced.curve, 0).solve(resample(flow, fine)).velocity;
  VectorField found = imaginary_unit * material.perimeter / (2 * pi) * traced.tangent *
                      series_values(response.turning, fine);
  integrate_in_place(span_of(found));
  return largest(found + response.drift - expected) / largest(expected);
}

TEST(AngleBlock, MovesAMembraneAsTheGalerkinFormDoes) {
  Random random(3);
  for (const double contrast : {0.1, 1.0, 5.0, 20.0}) {
    SCOPED_TRACE(contrast);
    EXPECT_LT(miss_of_block(random, 128, contrast, Precision::float64), 1e-6);
    EXPECT_LT(miss_of_block(random, 64, contrast, Precision::float32), 5e-4);
  }
}

/// Claims to know every block.
struct AnySource final : InverseSource {
  bool knows(const ApproximateInverse& /*inverse*/) const override { return true; }
  void fill(std::span<ApproximateInverse* const> /*inverses*/) const override {}
};

TEST(AngleBlock, ALearnedBlockKeepsItsBoundWhateverItsInverseIs) {
  constexpr Index points = 64;
  constexpr Index side = 2 * ApproximateInverse::terms;
  Random random(5);
  Series angle = angle_of(random_vesicle(random, 128), series_terms(points));
  const Material material{.viscosity_contrast = 3};
  Traced traced;
  trace_vesicle(0, material, angle, points, 0, traced);
  const VectorField flow = 100 * random_field(random, points);
  const Series axial_force = 50 * Series::Unit(angle.size(), 0);
  AngleBlock::Setting setting{traced,      angle,    angle, 1e-4,
                              axial_force, material, 1,     Precision::float64};
  AngleBlock block;
  Layer layer;
  AngleBlock::Response exact;
  block.assign(setting);
  block.respond(span_of(flow), true, 0, layer, &exact);
  const AnySource source;
  setting.inverses = &source;
  setting.axial_guess = &axial_force;
  for (const float noise : {0.0F, 0.01F, 10.0F, NAN}) {
    SCOPED_TRACE(noise);
    block.assign(setting);
    block.inverse().correction = Eigen::MatrixXf::NullaryExpr(
        side, side, [&] { return noise * float(random.uniform(-1, 1)); });
    AngleBlock::Response learned;
    block.respond(span_of(flow), true, 1e-3, layer, &learned);
    EXPECT_EQ(block.is_learned(), noise < 1);
    EXPECT_LT(std::abs(learned.drift - exact.drift), 2e-3);
    EXPECT_LT((learned.turning - exact.turning).norm() / (2 * pi), 1e-2);
  }
}

TEST(DenseSolver, SolvesInEitherPrecisionAndDeclinesWhatItCannot) {
  Random random(4);
  for (const Index size : {8, 36, 64}) {
    const Eigen::MatrixXd matrix =
        Eigen::MatrixXd::NullaryExpr(size, size, [&] { return random.uniform(-0.1, 0.1); }) +
        2 * Eigen::MatrixXd::Identity(size, size);
    const Eigen::VectorXd solution = Eigen::VectorXd::LinSpaced(size, -1, 1);
    const auto error_with = [&](const auto& entries) {
      DenseSolver solver;
      Eigen::VectorXd values = matrix * solution;
      if (!solver.factor(entries.data(), size)) return -1.0;
      solver.solve(values.data());
      return (values - solution).norm();
    };
    EXPECT_NEAR(error_with(matrix), 0, 1e-14);
    EXPECT_NEAR(error_with(matrix.cast<float>().eval()), 0, 2e-6);
    EXPECT_EQ(error_with((-matrix).cast<float>().eval()), -1);
    EXPECT_EQ(error_with((0 * matrix).eval()), -1);
  }
}

}  // namespace
}  // namespace mlarm
