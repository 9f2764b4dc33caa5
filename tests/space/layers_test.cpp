#include "space/stokes/distant_flow.hpp"
#include "tests/space/random_surfaces.hpp"

namespace mlarm::space {
namespace {

/// The traction and the velocity of a linear flow inside a surface. By the reciprocal theorem,
/// their layers cancel on it and outside it.
Layer cancelling_layers(const Series& shape) {
  const Tensor gradient{{0.3, 1, -0.4}, {0.2, -0.8, 0.5}, {0.7, 0.1, 0.5}};
  const double pressure = 2;
  return {
      volume_gradient(shape) * (gradient + gradient.transpose() - pressure * Tensor::Identity()),
      -shape * gradient.transpose()};
}

TEST(SpaceLayers, OnTheSurfaceTheyConvergeFasterThanAnyPower) {
  const Series shape = RandomSurfaces().shape(8);
  const auto error = [&](Index order, Precision precision) {
    const LayerRows rows =
        LayerRows::on_surface(shape, order, SecondKernel::double_layer, precision);
    return rows.velocity(cancelling_layers(shape)).cwiseAbs().maxCoeff();
  };
  EXPECT_LT(error(11, Precision::float64), 2e-3);
  EXPECT_LT(error(23, Precision::float64), 2e-6);
  EXPECT_LT(error(47, Precision::float64), 1e-11);
  EXPECT_LT(error(47, Precision::float32), 3e-5);
}

TEST(SpaceLayers, TheyHoldAtAnyDistance) {
  RandomSurfaces random;
  const Projector surface(random.shape(8));
  Points targets(200, 3);
  for (Index k = 0; k < targets.rows(); ++k) {
    const Jet jet = jet_at(surface.shape(), Label::toward(random.vector()));
    targets.row(k) =
        jet.row(value) + 1e-5 * std::pow(1.07, k) * jet.row(d1).cross(jet.row(d2)).normalized();
  }
  for (const auto& [order, error] : {std::pair(11, 1e-4), {27, 1e-7}}) {
    const DistantFlow flow(surface, targets, {order, error, Precision::float64},
                           SecondKernel::double_layer);
    EXPECT_LT(flow.velocity(cancelling_layers(surface.shape())).cwiseAbs().maxCoeff(), 10 * error);
  }
}

}  // namespace
}  // namespace mlarm::space
