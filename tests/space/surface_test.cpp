#include "space/surface/approach.hpp"
#include "space/surface/rotation.hpp"
#include "tests/space/random_surfaces.hpp"

namespace mlarm::space {
namespace {

TEST(SpaceSurface, AGridGivesASeriesBackAndAgreesWithSinglePoints) {
  RandomSurfaces random;
  for (const Index degree : {1, 6, 13}) {
    const Series series = random.series(degree, 1);
    const Grid& grid = Grid::plain(degree);
    EXPECT_LT((grid.project(grid.values(series)) - series).norm(), 1e-12);
    const Fields jets = grid.values(series, up_to_second);
    for (Index k = 0; k < grid.size(); k += 5)
      ASSERT_LT((jets.row(k).reshaped(3, 6).transpose() - jet_at(series, grid.label(k))).norm(),
                1e-10);
  }
}

TEST(SpaceSurface, RelabellingRotatesTheArgument) {
  RandomSurfaces random;
  const Series series = random.series(12, 1);
  for (const Tensor& rotation : {random.rotation(), random.rotation(), Tensor(Tensor::Identity()),
                                 Tensor(Vector(1, -1, -1).asDiagonal())}) {
    const Vector at = random.vector();
    EXPECT_LT((jet_at(relabelled(series, rotation), Label::toward(at)) -
               jet_at(series, Label::toward(rotation * at)))
                  .row(value)
                  .norm(),
              1e-11);
  }
}

TEST(SpaceSurface, TheNamedShapesHaveTheirMeasures) {
  const Moments cell(biconcave());
  EXPECT_NEAR(cell.area, 134.1, 0.05);
  EXPECT_NEAR(cell.volume, 94.1, 0.05);
  const Moments egg(placed(ellipsoid({1, 2, 3}), {1, 1, 0}, {4, 5, 6}));
  EXPECT_LT((egg.semi_axes - Vector(3, 2, 1)).norm() + (egg.centroid - Vector(4, 5, 6)).norm(),
            1e-12);
  EXPECT_NEAR(std::abs(egg.axes.col(0).dot(Vector(1, 1, 0).normalized())), 1, 1e-12);
  for (const bool is_oblate : {false, true})
    EXPECT_NEAR(Moments(spheroid(0.7, is_oblate)).reduced_volume(), 0.7, 1e-7);
}

TEST(SpaceSurface, FeetAndGapsAreFoundBetweenTheSamples) {
  RandomSurfaces random;
  const Projector surface(random.shape(8));
  for (int k = 0; k < 30; ++k) {
    const Jet jet = jet_at(surface.shape(), k == 0 ? Label() : Label::toward(random.vector()));
    const double height = 0.2 * random.number();
    const Vector point = jet.row(value) + height * jet.row(d1).cross(jet.row(d2)).normalized();
    EXPECT_NEAR(surface.foot(point).distance, height, 1e-9);
    EXPECT_LE(surface.beyond(point), std::abs(height));
  }
  const Projector ball(ellipsoid(Vector::Ones()));
  for (const double gap : {0.1, 1e-4, -1e-4}) {
    const Projector other(
        placed(ball.shape(), random.vector(), (2 + gap) * random.vector().normalized()));
    const std::vector<Approach> found =
        approaches(ball, Obstacle::of(other), {.narrows = 0.2}).places;
    ASSERT_EQ(found.size(), 1U);
    EXPECT_NEAR(found[0].on_second.distance, gap, 3e-6);
  }
}

}  // namespace
}  // namespace mlarm::space
