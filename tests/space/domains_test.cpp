#include "space/domains/interactions.hpp"
#include "tests/space/random_surfaces.hpp"

namespace mlarm::space {
namespace {

/// Lumpy surfaces with random layers.
struct Crowd {
  Crowd(const std::vector<Vector>& centers, double error, Index degree = 8) {
    RandomSurfaces random;
    for (const Vector& center : centers) {
      const double radius = 1 + 0.1 * random.number();
      const Quadrature quadrature{error < 1e-5 ? 31 : 15, error,
                                  error < 1e-5 ? Precision::float64 : Precision::float32};
      Series shape = random.shape(degree) * random.rotation();
      add_constant(shape, center / radius);
      surfaces.push_back({shape, radius, quadrature, SecondKernel::double_layer});
      Series dipoles = random.series(degree);
      const Series normal = volume_gradient(shape).normalized();
      dipoles -= normal.cwiseProduct(dipoles).sum() * normal;  // it keeps its volume
      layers.push_back({random.series(degree), dipoles});
    }
  }

  std::vector<const Layer*> pointers() const {
    std::vector<const Layer*> all;
    all.reserve(layers.size());
    for (const Layer& layer : layers) all.push_back(&layer);
    return all;
  }

  /// On the first few surfaces.
  Points flows(const Surroundings& surroundings, Index count) const {
    const Index size = Grid::plain(degree_of(surfaces[0].shape)).size();
    std::vector<Points> each(surfaces.size(), Points::Zero(size, 3));
    Interactions(surfaces, surroundings).add_flows(pointers(), each);
    Points all(count * size, 3);
    for (Index i = 0; i < count; ++i) all.middleRows(i * size, size) = each[i];
    return all;
  }

  std::vector<ScaledSurface> surfaces;
  std::vector<Layer> layers;
};

/// The layers above have velocities of about this size on their own surfaces.
constexpr double usual_speed = 0.3;

double size_of_error(const Points& errors) { return errors.cwiseAbs().maxCoeff() / usual_speed; }

const std::vector<Vector> three{{0, 0, 0}, {2.9, 0.4, 0}, {-0.3, 1.5, 42.6}};

TEST(SpaceEwald, KeepsItsError) {
  const Surroundings box{{Domain::box, {6.5, 4.5, 5}, 1.7}};
  const Points exact = Crowd(three, 1e-10).flows(box, 3);
  for (const double error : {3e-3, 1e-3, 1e-4, 1e-6, 1e-8}) {
    Crowd crowd(three, error);
    for (ScaledSurface& each : crowd.surfaces) each.quadrature.order = 31;
    EXPECT_LT(size_of_error(crowd.flows(box, 3) - exact), error) << error;
  }
}

TEST(SpaceEwald, TwoRowsOfABoxAreOneBoxOfTwiceTheHeight) {
  const Crowd one(three, 1e-8);
  Crowd two = one;
  for (ScaledSurface each : one.surfaces) {
    add_constant(each.shape, Vector(1.7, 4.5, 0) / each.radius);
    two.surfaces.push_back(each);
  }
  two.layers.insert(two.layers.end(), one.layers.begin(), one.layers.end());
  EXPECT_LT(size_of_error(one.flows({{Domain::box, {6.5, 4.5, 5}, 1.7}}, 3) -
                          two.flows({{Domain::box, {6.5, 9, 5}, 3.4}, 2.5}, 3)),
            2e-8);
}

TEST(SpaceWalls, APlaneStopsTheFlowHoweverCloseItIs) {
  RandomSurfaces random;
  for (const auto& [error, bound] : {std::pair(1e-3, 1e-5), {1e-7, 1e-13}}) {
    Crowd crowd({{0, 0, 0}}, error);
    ScaledSurface& surface = crowd.surfaces[0];
    const Vector lowest = Projector(surface.shape).farthest_along(-Vector::UnitY());
    add_constant(surface.shape, Vector(0, 1e-3, 0) - lowest);
    Points probes = Points::NullaryExpr(500, 3, [&] { return 3 * std::pow(random.number(), 3); });
    probes.col(1).setZero();
    const Interactions sum(crowd.surfaces, {{Domain::wall}}, probes);
    EXPECT_LT(size_of_error(sum.velocity_at_probes(crowd.pointers())), bound);
  }
}

TEST(SpaceWalls, AChannelConvergesWithItsSpacing) {
  for (const Domain& domain : {Domain{Domain::tube, {6.5, 4, 4}}, {Domain::duct, {6.5, 4, 3.5}}}) {
    const bool has_corners = domain.kind == Domain::duct;
    const Crowd crowd({{0, 0.3, 0}, {2.9, -0.1, 0.1}}, 1e-6);
    const auto flows = [&](double spacing) {
      Surroundings surroundings{domain};
      surroundings.resolve_wall(spacing, 1e-6);
      return crowd.flows(surroundings, 2);
    };
    const Points exact = flows(0.12);
    EXPECT_LT(size_of_error(flows(0.4) - exact), has_corners ? 2e-2 : 6e-3);
    EXPECT_LT(size_of_error(flows(0.2) - exact), has_corners ? 3e-4 : 1e-5);
  }
}

TEST(SpaceLattice, BinsFindEachImageOnce) {
  RandomSurfaces random;
  const Points points = Points::NullaryExpr(200, 3, [&] { return 9 * random.number(); });
  for (const Domain& domain :
       {Domain{}, {Domain::tube, {3, 20, 20}}, {Domain::box, {9, 2, 4}, 31}}) {
    const Lattice lattice = domain.lattice();
    const Vector center = 5 * random.vector();
    Index expected = 0;
    constexpr Index side = 21;
    for (Index k = 0; k < Index(std::pow(side, lattice.periods)); ++k) {
      Vector periods =
          (Eigen::Vector3<Index>(k % side, k / side % side, k / side / side).array() - side / 2)
              .cast<double>();
      periods.tail(3 - lattice.periods).setZero();
      expected += ((points.rowwise() + (lattice.basis * periods - center).transpose())
                       .rowwise()
                       .norm()
                       .array() < 4)
                      .count();
    }
    const auto found = PointBins(points, lattice, 1.5).within(4, center);
    EXPECT_EQ(std::ssize(found), expected);
    for (const auto& [point, shift] : found)
      EXPECT_LT((points.row(point).transpose() + shift - center).norm(), 4);
  }
}

TEST(SpaceTree, KeepsItsError) {
  RandomSurfaces random;
  constexpr Index groups = 200;
  constexpr Index size = 100;
  PointSources sources =
      PointSources::NullaryExpr(groups * size, with_stress, [&] { return random.number(); });
  std::vector<TreeSum::Group> all;
  for (Index i = 0; i < groups; ++i) {
    sources.block(i * size, 0, size, 3).rowwise() +=
        (random.vector().cwiseProduct(Vector(40, 6, 6)) + Vector(0, 7.1, 0)).transpose();
    all.push_back({{i * size, size}, 0.5});
  }
  for (const bool has_wall : {false, true}) {
    for (const double error : {1e-3, 1e-4, 1e-6}) {
      const TreeSum tree(sources.leftCols<3>(), all, error,
                         {{}, has_wall, error < 1e-5 ? Precision::float64 : Precision::float32});
      PairSums direct{{}, has_wall};
      for (Index i = 0; i < groups; i += 30) {
        direct.jobs.push_back({all[i].points, {}});
        for (Index j = 0; j < groups; ++j) {
          if (std::ranges::count(tree.left_out(j), i) == 0)
            direct.jobs.back().sources.push_back(all[j].points);
        }
      }
      const Points exact = direct.velocity(sources);
      const Points found = tree.velocity(sources);
      for (const auto& [own, ranges] : direct.jobs) {
        EXPECT_LT((found - exact).middleRows(own.first, own.count).norm(),
                  error * exact.middleRows(own.first, own.count).norm());
      }
    }
  }
}

}  // namespace
}  // namespace mlarm::space
