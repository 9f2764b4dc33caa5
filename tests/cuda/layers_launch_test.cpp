// The kernel of three dimensions, run on the CPU against stand_in/cuda_runtime.h.

#include "space/domains/interactions.hpp"
#include "space/stokes/cuda_kernels.cu"  // NOLINT(bugprone-suspicious-include)
#include "tests/space/random_surfaces.hpp"

namespace mlarm::space {
namespace {

TEST(CudaLayers, EqualTheDirectSum) {
  RandomSurfaces random;
  for (const Index columns : {without_stress, with_stress}) {
    PointSources table = PointSources::NullaryExpr(300, columns, [&] { return random.number(); });
    table.col(0).array() += 1e4;  // single precision could not hold these places
    table.col(1).array() += 2;
    table.col(2).tail(170).array() += 3;
    for (const bool has_wall : {false, true}) {
      PairSums sums{{{{0, 65}, {{130, 100}, {230, 70}}}, {{130, 1}, {{0, 130}}}}, has_wall};
      const Points exact = sums.velocity(table);
      const int launches = stand_in::launches_on[0];
      sums.launcher = device::launch_on_gpu;
      EXPECT_LT((sums.velocity(table) - exact).norm(), 1e-13 * exact.norm());
      sums.precision = Precision::float32;
      EXPECT_LT((sums.velocity(table) - exact).norm(), 3e-6 * exact.norm());
      EXPECT_EQ(stand_in::launches_on[0], launches + 2);
    }
  }
}

TEST(CudaLayers, ServeTheTree) {
  RandomSurfaces random;
  std::vector<ScaledSurface> surfaces;
  const Layer layer{random.series(5), random.series(5)};
  for (Index k = 0; k < 16; ++k) {
    surfaces.push_back({placed(random.shape(5), random.vector(), {6.0 * double(k), 2, 0}),
                        1,
                        {7, 1e-2, Precision::float64},
                        SecondKernel::double_layer});
  }
  const auto first_flow = [&](device::Launcher launcher) {
    std::vector<Points> flows(surfaces.size(), Points::Zero(Grid::plain(5).size(), 3));
    Interactions(surfaces, {{Domain::wall}, 1, nullptr, launcher})
        .add_flows(std::vector(surfaces.size(), &layer), flows);
    return flows[0];
  };
  const int launches = stand_in::launches_on[0];
  EXPECT_LT((first_flow(device::launch_on_gpu) - first_flow(nullptr)).norm(), 1e-12);
  EXPECT_EQ(stand_in::launches_on[0], launches + 1);
}

}  // namespace
}  // namespace mlarm::space
