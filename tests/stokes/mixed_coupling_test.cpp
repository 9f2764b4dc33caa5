#include "stokes/mixed_coupling.hpp"

#include <gtest/gtest.h>

#include "stokes/layer_sum.hpp"
#include "stokes/multipole_sum.hpp"
#include "stokes/walls.hpp"
#include "tests/shapes.hpp"

namespace mlarm {
namespace {

/// Two close membranes with both layers. The answer is that of Cauchy integrals on many more
/// points.
double error_across(double gap, Index first_points, Index second_points) {
  constexpr Index fine = 512;
  Random random(1);
  const std::vector<Curve> shapes{
      resample(ellipse(1, 0.9, 16), first_points),
      circle({0, 0.1 + gap}, 0.1, second_points) +
          imaginary_unit * resample(ellipse(1, 0.9, 16), fine).imag().maxCoeff()};
  std::vector<Layer> layers;
  VectorField expected(first_points + second_points);
  for (const std::size_t i : {0, 1}) {
    const VectorField force = random_field(random, shapes[i].size());
    const VectorField motion = random_field(random, shapes[i].size());
    layers.push_back(both_layers(force, motion, 1));
    expected.segment(i == 0 ? first_points : 0, shapes[1 - i].size()) =
        LayerSum({resample(shapes[i], fine)}, {Side::outside}, shapes[1 - i], false, {})
            .velocity({both_layers(resample(force, fine), resample(motion, fine), 1)}, DirectSum());
  }
  const Walls none;
  MixedCoupling coupling;
  coupling.plan(shapes, none, {}, 5, 1e-12);
  VectorField found;
  coupling.flow_into(layers, {}, {DirectSum(), 1e-12}, found);
  EXPECT_NEAR(coupling.gaps()[0].to_membranes / gap, 1, 0.15);
  return largest(found - expected) / largest(expected);
}

TEST(MixedCoupling, IsAccurateAcrossAnyGap) {
  for (const double gap : {3e-2, 3e-3, 1e-5}) {
    SCOPED_TRACE(gap);
    EXPECT_LT(error_across(gap, 64, 40), 1e-8);
    EXPECT_LT(error_across(gap, 32, 96), 1e-7);
  }
}

TEST(MixedCoupling, SumsLeaveOutEachBodysOwnSources) {
  Random random(2);
  std::vector<Curve> bodies;
  std::vector<Index> starts{0};
  for (int i = 0; i < 36; ++i) {
    const auto points = 4 * Index(random.uniform(6, 40));
    bodies.emplace_back(random_vesicle(random, points) + 0.5 * Complex(i % 6, std::floor(i / 6.0)));
    starts.push_back(starts.back() + points);
  }
  const Eigen::ArrayXcd places = joined(bodies);
  const Dipoles sources{places, random_field(random, places.size(), 200),
                        random_field(random, places.size(), 200)};
  VectorField expected = VectorField::Zero(places.size());
  for (std::size_t i = 0; i < bodies.size(); ++i) {
    const auto own = Eigen::seq(starts[i], starts[i + 1] - 1);
    Dipoles others = sources;
    others.position(own) += 1e3;
    others.a(own) = others.b(own) = 0;
    expected(own) = DirectSum().velocity(others, bodies[i], 0);
  }
  const auto error_of = [&](const InteractionSum& sum) {
    VectorField found;
    sum.velocity_among_bodies(sources, places, starts, found);
    return largest(found - expected) / largest(expected);
  };
  EXPECT_LT(error_of(DirectSum()), 1e-12);
  EXPECT_LT(error_of(MultipoleSum(1e-8)), 1e-8);
  EXPECT_LT(error_of(MultipoleSum(1e-4)), 1e-4);
}

}  // namespace
}  // namespace mlarm
