#include <gmock/gmock.h>

#include "mlarm/mlarm.hpp"
#include "tests/reference.hpp"

// What time.tolerance promises: after a strain s, a membrane is within tolerance × max(1, s)
// perimeters of the converged one.

namespace mlarm {
namespace {

using Frames = std::vector<std::vector<Curve>>;

struct Swept {
  std::string name;
  std::string config;
  double gradient;
  double end;
};

Frames frames_of(const Swept& swept, const std::vector<std::string>& settings) {
  const std::string time =
      fmt::format(", time: {{end: {}, save_every: {}}}}}", swept.end, swept.end / 7);
  Run run(RunConfig(Section::parse("{" + swept.config + time, "config", settings)));
  Frames frames;
  run.watch([&](Run& now) { frames.push_back(now.state().shapes); });
  run.to_end();
  EXPECT_THAT(run.warnings(), testing::IsEmpty());
  return frames;
}

double error_per_strain(const Swept& swept, const Frames& frames, const Frames& converged) {
  double worst = 0;
  for (std::size_t k = 0; k < frames.size(); ++k) {
    const double strain = swept.gradient * swept.end * double(k + 1) / double(frames.size());
    for (std::size_t i = 0; i < frames[k].size(); ++i)
      worst =
          std::max(worst, curve_distance(frames[k][i], converged[k][i]) / std::max(1.0, strain));
  }
  return worst;
}

class Contract : public testing::TestWithParam<Swept> {};

INSTANTIATE_TEST_SUITE_P(
    Cases, Contract,
    testing::Values(
        Swept{
            "cell",
            "vesicles: [{center: [0, 0], viscosity_contrast: 6}], flow: {type: shear, rate: 2000}",
            2000, 0.007},
        Swept{"pair",
              "vesicles: [{center: [-0.35, 0.06]}, {center: [0.35, -0.06]}],"
              " flow: {type: shear, rate: 500}",
              500, 0.021},
        Swept{"confined",
              "vesicles: [{center: [-0.3, 0.05], angle: 50}],"
              " flow: {type: channel, length: 2, width: 0.55, flow_rate: 50}",
              500, 0.007}),
    [](const auto& each) { return each.param.name; });

TEST_P(Contract, HoldsAtEveryTolerance) {
  const Frames converged = frames_of(GetParam(), {"time.tolerance=1e-7"});
  for (const double tolerance : {1e-2, 1e-3, 1e-4, 1e-5, 1e-6}) {
    const Frames frames = frames_of(GetParam(), {fmt::format("time.tolerance={}", tolerance)});
    EXPECT_LT(error_per_strain(GetParam(), frames, converged), 0.3 * tolerance);
  }
}

TEST_P(Contract, ConvergesToWhatTheImplicitSolverGives) {
  const Frames fixed = frames_of(GetParam(), {"solver=implicit", "vesicle.points=64",
                                              fmt::format("time.step={}", GetParam().end / 700)});
  EXPECT_LT(error_per_strain(GetParam(), frames_of(GetParam(), {"time.tolerance=1e-5"}), fixed),
            2e-5);
}

TEST(Contract, HoldsInACrowd) {
  const Swept crowd{"crowd",
                    "vesicles: [{fill: {count: 16, seed: 3, box: [0, 0, 1.7, 1.7]}}],"
                    " flow: {type: shear, rate: 300}",
                    300, 0.007};
  const Frames converged = frames_of(crowd, {"time.tolerance=1e-5"});
  const Frames frames = frames_of(crowd, {});
  double squares = 0;
  for (std::size_t i = 0; i < 16; ++i)
    squares += std::pow(curve_distance(frames.back()[i], converged.back()[i]), 2);
  EXPECT_LT(std::sqrt(squares / 16), 1e-3 * crowd.gradient * crowd.end);
  const auto [fewest, most] = std::ranges::minmax(frames.back(), {}, &Curve::size);
  EXPECT_LT(fewest.size(), most.size());  // no vesicle sets the points of all
}

// The bounds are the accuracy of the references themselves.
TEST(Contract, TheDefaultMeetsTheReferenceAnswers) {
  for (const reference::Case& which :
       {reference::shear, reference::rounder, reference::viscous_tank_treading,
        reference::viscous_tumbling, reference::pair_shear, reference::couette_three}) {
    const Simulation simulation(
        reference::load(which, {"solver=mlarm", "time={end: 1, tolerance: 1e-4}"}));
    const auto errors = reference::errors(which, simulation.stepper(), simulation.start(), 0.005);
    EXPECT_LT(errors.position, 1.5e-4) << which.config;
    EXPECT_LT(errors.degrees, 0.015) << which.config;
  }
}

}  // namespace
}  // namespace mlarm
