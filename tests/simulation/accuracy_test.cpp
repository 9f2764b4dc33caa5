#include <fmt/format.h>
#include <gmock/gmock.h>

#include "simulation/simulation.hpp"
#include "simulation/verifier.hpp"
#include "tests/reference.hpp"
#include "tests/shapes.hpp"
#include "vesicle/observables.hpp"

namespace mlarm {
namespace {

// The bounds are two to four times the errors in docs/fixed_step.md, but not below the accuracy of
// the references: 1e-4 in position and 0.01° in angle.

constexpr double usual_step = 1e-4;

reference::Errors errors_with(const reference::Case& which, const std::string& setting) {
  const Simulation simulation(reference::load(which, {setting}));
  const auto errors =
      reference::errors(which, simulation.stepper(), simulation.start(), usual_step);
  EXPECT_LT(errors.counters.exact_share(which.moments[0].poses.size()), 0.01);
  return errors;
}

State state_at(double time, const reference::Case& which, const std::vector<std::string>& settings,
               double step = usual_step) {
  const Simulation simulation(reference::load(which, settings));
  return reference::run_for(simulation.stepper(), simulation.start(), time, step);
}

TEST(PaperReference, Shear) {
  EXPECT_LT(errors_with(reference::shear, "model=paper").degrees, 0.2);
}

TEST(PaperReference, CouetteThree) {
  EXPECT_LT(errors_with(reference::couette_three, "model=paper").position, 0.003);
}

/// The second-order scheme, with learned and with exact operators.
class MidpointReference : public testing::TestWithParam<std::string> {
 protected:
  static double bound(double learned, double exact) {
    return GetParam() == "mlarm" ? learned : exact;
  }
};

INSTANTIATE_TEST_SUITE_P(Operators, MidpointReference, testing::Values("mlarm", "split"),
                         [](const auto& each) { return each.param; });

TEST_P(MidpointReference, Shear) {
  const std::string solver = "solver=" + GetParam();
  EXPECT_LT(errors_with(reference::shear, solver).degrees, bound(0.02, 0.04));
  const double distance =
      tank_treading_distance(state_at(0.018, reference::shear, {solver}).shapes[0],
                             state_at(0.02, reference::shear, {solver}).shapes[0]);
  const double speed = reference::shear.moments[0].poses[0].speed;
  EXPECT_NEAR(-distance / 0.002 / (946.672 * 0.128315), speed, 0.0012 * speed);
}

TEST_P(MidpointReference, Parabolic) {
  EXPECT_LT(errors_with(reference::parabolic, "solver=" + GetParam()).y, 2e-4);
}

TEST_P(MidpointReference, PairShear) {
  EXPECT_LT(errors_with(reference::pair_shear, "solver=" + GetParam()).position, 0.006);
}

TEST_P(MidpointReference, CouetteThree) {
  const auto errors = errors_with(reference::couette_three, "solver=" + GetParam());
  EXPECT_LT(errors.position, 1.2e-4);
  EXPECT_LT(errors.degrees, bound(0.04, 0.025));
}

TEST_P(MidpointReference, CurvedFlow) {
  const Simulation simulation(reference::load(reference::curved_flow, {"solver=" + GetParam()}));
  State state = simulation.start();
  double time = 0;
  for (; time < 1 && std::abs(centroid(state.shapes[0])) > 3 * 0.128315; time += usual_step) {
    state = advance(simulation.stepper(), state, usual_step);
  }
  EXPECT_NEAR(time / reference::curved_flow.moments.back().time, 1, bound(0.003, 0.005));
  EXPECT_LT(state.counters.exact_share(1), 0.01);
}

TEST_P(MidpointReference, ShearAtCapillaryNumberFifty) {
  const std::string rate = "flow.rate=23666.8";
  const State exact =
      state_at(0.002, reference::shear, {rate, "solver=implicit", "vesicle.points=64"}, 2e-6);
  const State state = state_at(0.002, reference::shear, {rate, "solver=" + GetParam()});
  EXPECT_NEAR(inclination(state.shapes[0]), inclination(exact.shapes[0]),
              bound(0.25, 0.06) * degree);
}

double order_of_splitting(int order) {
  const auto position = [&](double step) {
    return centroid(state_at(0.015, reference::pair_shear,
                             {"solver=split", fmt::format("time.order={}", order)}, step)
                        .shapes[0]);
  };
  const Complex middle = position(2.5e-5);
  return std::log2(std::abs(position(5e-5) - middle) / std::abs(middle - position(1.25e-5)));
}

TEST(Splitting, ThePapersSchemeIsFirstOrder) { EXPECT_NEAR(order_of_splitting(1), 1, 0.15); }
TEST(Splitting, TheMidpointSchemeIsSecondOrder) { EXPECT_NEAR(order_of_splitting(2), 2, 0.2); }

TEST(FastModel, TakesAnySizeAndStiffnessPerVesicle) {
  const std::string mixed =
      "vesicles=[{center: [-0.4, 0.2], perimeter: 1.6, bending_rigidity: 0.6},"
      " {center: [0.3, -0.1], perimeter: 0.7, bending_rigidity: 3}]";  // τ = 7e-6 and 4e-4
  const State exact =
      state_at(0.008, reference::pair_shear, {mixed, "fluid.viscosity=2", "solver=implicit"}, 2e-5);
  const State state = state_at(0.008, reference::pair_shear, {mixed, "fluid.viscosity=2"});
  for (std::size_t i = 0; i < 2; ++i) {
    EXPECT_LT(std::abs(centroid(state.shapes[i]) - centroid(exact.shapes[i])), 0.006);
    EXPECT_NEAR(inclination(state.shapes[i]), inclination(exact.shapes[i]), 0.3 * degree);
  }
}

TEST(Verifier, TellsAGoodStepFromAPoorOne) {
  const auto error_of = [](const std::string& setting) {
    const Simulation simulation(reference::load(reference::pair_shear, {setting}));
    const State before =
        reference::run_for(simulation.stepper(), simulation.start(), 0.008, usual_step);
    Verifier verifier(simulation.suspension());
    verifier.compare(before, advance(simulation.stepper(), before, usual_step), usual_step);
    return verifier.relative_error();
  };
  const double good = error_of("model=fast");
  EXPECT_LT(good, 0.01);
  EXPECT_GT(error_of("model=paper"), 3 * good);
}

TEST(Verifier, NamesAStepThatItCannotCheckAndGoesOn) {
  const Simulation simulation(reference::load(reference::shear, {}));
  const State start = simulation.start();
  State crossed = start;
  std::swap(crossed.shapes[0][8], crossed.shapes[0][24]);
  Verifier verifier(simulation.suspension());
  verifier.compare(crossed, start, usual_step);
  EXPECT_THAT(verifier.report(), testing::StartsWith("verified no step"));
  verifier.compare(start, advance(simulation.stepper(), start, usual_step), usual_step);
  EXPECT_THAT(verifier.report(), testing::HasSubstr("could not check 1 of its 2 steps"));
  EXPECT_GT(verifier.relative_error(), 0);
}

}  // namespace
}  // namespace mlarm
