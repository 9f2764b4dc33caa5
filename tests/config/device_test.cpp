#include <fmt/format.h>

#include "config/run_config.hpp"
#include "geometry/measures.hpp"
#include "geometry/rounding.hpp"
#include "stepping/fluid/field.hpp"
#include "tests/shapes.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

RunConfig device(const std::string& flow, const std::string& vesicles = "[{center: [0, 0]}]") {
  return RunConfig(Section::parse(
      fmt::format(
          "{{solver: implicit, fluid: {{viscosity: 2}}, vesicles: {}, flow: {}, time: {{end: 1}}}}",
          vesicles, flow),
      "device.yaml"));
}

Eigen::ArrayXcd line(Complex from, Complex to, Index points) {
  return from +
         (to - from) * (ScalarField::LinSpaced(points, 0.5, double(points) - 0.5) / double(points))
                           .cast<Complex>();
}

/// Through the segment at x = 0 from −half to half.
double flux_at_middle(const RunConfig& config, double half) {
  const Suspension suspension = config.suspension();
  return 2 * half *
         Fluid(suspension, {}).at(line({0, -half}, {0, half}, 200)).velocity.real().mean();
}

TEST(Channel, EmptyItHoldsPoiseuillesFlow) {
  const Suspension suspension =
      device("{type: channel, length: 4, width: 1, flow_rate: 2}").suspension();
  const Eigen::ArrayXcd points = line({-2, -0.5}, {2, 0.5}, 101);
  const FluidState fluid = Fluid(suspension, {}).at(points);
  EXPECT_LT(largest(fluid.velocity - flow_at(parabolic_flow(3, 0.5), points)), 1e-5);
  EXPECT_LT((fluid.vorticity - 24 * points.imag()).abs().maxCoeff(), 1e-3);
  EXPECT_LT((fluid.pressure - fluid.pressure.mean() + 48 * points.real()).abs().maxCoeff(), 1e-2);
}

TEST(Channel, AllTheFlowPassesTheThroat) {
  const RunConfig config =
      device("{type: channel, length: 3, width: 1, flow_rate: -2, constriction: {width: 0.3}}");
  const double half = -signed_distance(outline(config.flow.walls[0].curve), 0).value;
  EXPECT_NEAR(half, 0.15, 1e-3);
  EXPECT_NEAR(flux_at_middle(config, half), -2, 1e-3);
}

const std::string box_with_openings =
    "{{type: walls, walls: [{{polygon: [[-2, -0.5], [2, -0.5], [2, 0.5], [-2, 0.5]], openings: "
    "[{{from: [-2, -0.5], to: [-2, 0.5], flow_rate: 3}}, {{from: [0.8, 0.5], to: [1.4, 0.5], "
    "flow_rate: {}}}]}}]}}";

TEST(Walls, OpeningsCarryTheirFlowRates) {
  EXPECT_NEAR(flux_at_middle(device(fmt::format(fmt::runtime(box_with_openings), -3)), 0.5), 3,
              1e-3);
}

TEST(Walls, ANetFluxIsRefused) {
  EXPECT_THAT([] { device(fmt::format(fmt::runtime(box_with_openings), -2)); },
              is_refused_with("net flux of 1"));
  const Curve ring = circle(0, 1, 64);
  EXPECT_THAT(
      [&] {
        Suspension().set_walls({{ring, ring}});
      },
      is_refused_with("net flux of -6.28"));
}

TEST(Walls, ASlidingCircleTurns) {
  const auto velocity = [](const std::string& motion) -> VectorField {
    return device("{type: walls, walls: [{circle: {radius: 2}, " + motion + "}]}")
        .suspension()
        .walls.velocity();
  };
  EXPECT_LT(largest(velocity("sliding_speed: 6") - velocity("angular_velocity: 3")), 1e-10);
}

TEST(Rounding, KeepsTheSidesAndGivesAboutTheRadius) {
  Polygon box(4);
  box << 0, 6, Complex{6, 2}, Complex{0, 2};
  const Curve round = with_round_corners(box, 0.15);
  EXPECT_NEAR(1 / curvature(round).maxCoeff(), 0.15, 0.03);
  EXPECT_LT(std::abs(signed_distance(outline(round), 3).value), 1e-8);
  EXPECT_TRUE(has_corners(box));
  for (int seed = 0; seed < 20; ++seed) {  // uneven samples of a smooth curve have none
    Random random(seed);
    const Spectrum smooth = to_spectrum(random_vesicle(random, 64));
    const auto sample = [&](Index j) {
      return evaluate(smooth, 2 * pi * (double(j) + random.uniform(0, 0.8)) / 60);
    };
    EXPECT_FALSE(has_corners(Polygon::NullaryExpr(60, sample))) << seed;
  }
}

TEST(Recycling, KeepsShapeAndHeightAndFindsRoom) {
  const RunConfig config =
      device("{type: channel, length: 3, width: 1, flow_rate: 2}",
             "[{center: [1.51, 0.3]}, {center: [1.51, -0.2]}, {center: [-1.4, -0.2]}]");
  const Suspension suspension = config.suspension();
  std::vector<Curve> shapes = config.vesicles.shapes;
  std::vector<Complex> shifts(3);
  recycle(*config.flow.recycling, suspension, shapes, shifts);
  EXPECT_EQ(shifts[0], Complex(3));
  EXPECT_GT(shifts[1].real(), 3.3);
  EXPECT_EQ(shifts[1].imag(), 0);
  EXPECT_EQ(shifts[2], Complex(0));
  for (const std::size_t i : {0, 1, 2})
    EXPECT_LT(largest(shapes[i] + shifts[i] - config.vesicles.shapes[i]), 1e-14);
  EXPECT_THAT(find_approaches(shapes, suspension.barriers, 0), testing::IsEmpty());
}

}  // namespace
}  // namespace mlarm
