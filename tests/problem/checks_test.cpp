#include "problem/checks.hpp"

#include "geometry/measures.hpp"
#include "problem/channel.hpp"
#include "problem/random_fill.hpp"
#include "tests/shapes.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

TEST(Problem, EveryWrongValueIsNamedByItsKey) {
  using Change = std::function<void(Problem&, RunSettings&)>;
  const auto round_wall = [](double radius) { return WallShape{circle(0, radius, 64), 0, 0}; };
  const std::vector<std::pair<Change, std::string>> cases{
      {[](Problem& p, auto&) { p.viscosity = std::nan(""); }, "fluid.viscosity: must be finite"},
      {[](Problem& p, auto&) { p.gravity = 1; }, "gravity: "},
      {[](Problem& p, auto&) { p.vesicles.materials.clear(); }, "one material for each shape"},
      {[](Problem& p, auto&) { p.add_ellipse(0.1); }, "vesicles[1]: vesicle 2 overlaps vesicle 1"},
      {[](Problem& p, auto&) { p.add_ellipse(2, 0, {.reduced_area = 2}); },
       "reduced_area: must be"},
      {[](Problem& p, auto&) { p.points = 48, p.add_ellipse(2); },
       "vesicles[1]: must have as many"},
      {[](Problem& p, auto&) { p.points = 33, p.add_ellipse(2); }, "vesicle.points: must be even"},
      {[](Problem& p, auto&) { p.vesicles.shapes[0].reverseInPlace(); }, "counter-clockwise"},
      {[](Problem& p, auto&) { p.vesicles.materials[0].perimeter = 2; }, "its material says 2"},
      {[](Problem& p, auto&) { p.add_outline(circle(0, 1, 4)); }, "outline: needs at least 8"},
      {[](Problem& p, auto&) { p.flow = unbounded_flow(parabolic_flow(1, 0)); }, "flow.half_width"},
      {[](Problem& p, auto&) { p.flow = couette_device(1, 2, 1); },
       "vesicle 1 is outside the fluid"},
      {[&](Problem& p, auto&) { p.flow.walls = {round_wall(1)}; },
       "both walls and an imposed flow"},
      {[&](Problem& p, auto&) {
         p.flow = walled_device({round_wall(1), round_wall(2)});
       },
       "flow.walls[1]: is not inside"},
      {[](Problem& p, auto&) {
         p.flow = channel_device({4, 1, 1, {{2}}}, 1);
       },
       "constriction.width"},
      {[](Problem& p, auto&) { add_fill(p, {.count = 3}); }, "box: is required without walls"},
      {[](auto&, RunSettings& s) { s.end = 0; }, "time.end: must be positive"},
      {[](auto&, RunSettings& s) { s.step = -1; }, "time.step: must be positive"},
      {[](auto&, RunSettings& s) { s.interaction_points = 64; }, "numerics.interaction_points"}};
  const auto check_with = [](const Change& change) {
    Problem problem{.flow = unbounded_flow(shear_flow(1))};
    problem.add_ellipse(0);
    RunSettings settings{.end = 1};
    change(problem, settings);
    check_run(problem, settings);
  };
  EXPECT_NO_THROW(check_with([](auto&, auto&) {}));
  for (const auto& each : cases)
    EXPECT_THAT([&] { check_with(each.first); }, is_refused_with(each.second));
}

TEST(Problem, AnOutlineKeepsItsShapeInEitherDirection) {
  Random random(1);
  const Curve shape = 7 * random_vesicle(random, 64);
  Problem problem{.points = 64};
  problem.add_outline(shape, {.bending_rigidity = 3});
  problem.add_outline(shape.reverse());
  for (const Curve& found : problem.vesicles.shapes)
    EXPECT_LT(hausdorff_distance(resample(found, 2048), resample(shape, 2048)), 1e-4);
  EXPECT_NEAR(problem.vesicles.materials[0].perimeter, 7, 1e-6);
  EXPECT_EQ(problem.vesicles.materials[0].bending_rigidity, 3);
}

}  // namespace
}  // namespace mlarm
