#include "space/particles/refinement.hpp"

#include "space/config/run_config.hpp"
#include "space/stepping/course.hpp"
#include "space/surface/rotation.hpp"
#include "tests/space/random_surfaces.hpp"

namespace mlarm::space {
namespace {

TEST(SpaceRefinement, FeaturesIgnoreUnitsOfTimeAndMotionsOfTheFrame) {
  RandomSurfaces random;
  for (const Index degree : {9, 14}) {
    const SurfaceState state = random.state(degree);
    const refinement::Features features = refinement::features_of(state);
    ASSERT_TRUE(features.allFinite());
    constexpr double faster = 3e4;
    const Tensor turn = random.rotation();
    SurfaceState other = state;
    other.material.shear_modulus *= faster;
    other.material.bending_rigidity *= faster;
    other.gradient = faster * turn * state.gradient * turn.transpose();
    other.shape = state.shape * turn.transpose();
    other.velocity = faster * state.velocity * turn.transpose();
    other.pull = faster * state.pull * turn.transpose();
    other.rest = state.rest * random.rotation();
    add_constant(other.shape, random.vector());
    add_constant(other.velocity, faster * random.vector());
    EXPECT_LT((refinement::features_of(other) - features).cwiseAbs().maxCoeff(), 1e-5);
  }
}

TEST(SpaceRefinement, FeaturesGoAlongWithTheLabels) {
  RandomSurfaces random;
  SurfaceState state = random.state(11);
  const Eigen::VectorXd weights = refinement::grid_for(11).weights() / (4 * pi);
  const auto means = [&] {
    return (weights.transpose() * refinement::features_of(state).cast<double>().cwiseAbs2()).eval();
  };
  const Eigen::ArrayXd before = means();
  const Tensor turn = random.rotation();
  for (Series* each : {&state.shape, &state.velocity, &state.rest, &state.pull})
    *each = relabelled(*each, turn);
  EXPECT_LT((means().transpose().array() / before - 1).abs().maxCoeff(), 0.03);
}

TEST(SpaceRefinement, HeightsLeadToTheOtherSurfaceWhateverItsLabels) {
  RandomSurfaces random;
  Series fine = random.shape(15) + 0.02 * random.series(15, 0.7);
  Series coarse = with_degree(fine, 9);
  coarse += 1e-3 * random.series(9, 0.8);
  fine *= std::cbrt(volume_of(coarse) / volume_of(fine));
  const auto heights = refinement::heights_above(coarse, relabelled(fine, random.rotation()));
  ASSERT_TRUE(heights);
  EXPECT_LT(surface_distance(Projector(refinement::raised(coarse, *heights)), Projector(fine)),
            0.1 * surface_distance(Projector(coarse), Projector(fine)));
  EXPECT_FALSE(refinement::heights_above(coarse, 1.3 * fine));
}

/// The shapes of a red cell in shear, and how many of them were refined.
std::pair<std::vector<Series>, int> cell_with(Refiner refiner) {
  RunConfig config(Section::parse(
      "{dimension: 3, fluid: {viscosity: 0.02}, red_cells: [{axis: [1, 2, 0]}], flow: {type: "
      "shear, rate: 100}, time: {end: 0.01, tolerance: 3e-3}}",
      ""));
  config.settings.refiner = std::move(refiner);
  Course course(config.problem, config.settings);
  std::pair<std::vector<Series>, int> result;
  while (course.stepper().time() < config.settings.end) {
    EXPECT_TRUE(course.step_beyond(course.stepper().time(), [] { return true; })->empty());
    const Snapshot now = course.run.at(course.stepper().time())[0];
    result.first.push_back(now.surface());
    result.second += int(now.refined.size() > 0);
  }
  return result;
}

TEST(RefinedRun, ANetworkThatIsUnsureOrWrongChangesNothing) {
  const auto exact = cell_with(nullptr);
  for (const auto& [height, is_known] :
       {std::pair{0.0, false}, {0.05, true}, {std::numeric_limits<double>::quiet_NaN(), true}}) {
    int calls = 0;
    const ThreadScope one(1);
    // It is wrong in the same way at every degree, so the two runs would still agree.
    const auto learned =
        cell_with([&, height = height, is_known = is_known](const SurfaceState& state) {
          ++calls;
          const Index count = count_of(degree_of(state.shape) + refinement::added_degrees);
          return Refinement{height * Eigen::VectorXd::Unit(count, index_of(3, 1)), is_known};
        });
    EXPECT_GT(calls, 10);
    EXPECT_EQ(learned, exact) << height;
  }
}

}  // namespace
}  // namespace mlarm::space
