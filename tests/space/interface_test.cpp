#include "mlarm/space.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

TEST(SpaceInterface, AProgramAdvancesARunAndReadsItsTable) {
  const TemporaryFolder folder;
  const Path config = folder.write("bead.yaml",
                                   "{dimension: 3, rigid_bodies: [{radius: 1, center: [0, 2, 0]}], "
                                   "flow: {type: shear, rate: 1}, time: {end: 2, save_every: 1}}");
  space::Run run(config, {"flow.rate=3"}, folder / "run.h5");
  run.advance(0.5);
  const auto surfaces = run.surfaces("rigid_bodies");
  for (const auto& [x, y, z] : surfaces.at(0)) ASSERT_NEAR(std::hypot(x - 3, y - 2, z), 1, 1e-3);
  run.to_end();
  EXPECT_EQ(run.time(), 2);
  EXPECT_TRUE(run.warnings().empty());
  EXPECT_EQ(std::ranges::count(space::table(folder / "run.h5", "rigid_bodies"), '\n'), 4);
  EXPECT_THAT([&] { run.surfaces("drops"); }, is_refused_with("has no drops"));
}

}  // namespace
}  // namespace mlarm
