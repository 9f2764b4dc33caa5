#include "runfile/run_file.hpp"

#include "tests/shapes.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

TEST(RunFile, KeepsFramesAndTheCheckpointAndOneWriter) {
  const TemporaryFolder scratch;
  Random random(2);
  Suspension suspension;
  suspension.materials = {{2, 0.7, 3}};
  State state;
  state.tension = {ScalarField::Ones(16)};
  {
    RunWriter writer(scratch / "run.h5", {"a: <&\"é>", "sum"}, suspension, 16);
    for (int frame = 0; frame < 3; ++frame) {
      state.shapes = {random_field(random, 16)};
      state.velocity_rate = {random_field(random, 16)};
      state.counters.contacts = frame;
      writer.add_flagged(state.shapes[0]);
      writer.add_frame(frame, state);
    }
    EXPECT_THAT([&] { RunWriter(scratch / "run.h5", {}, suspension, 16); },
                is_refused_with("another job"));
  }
  const RunReader run(scratch / "run.h5");
  EXPECT_THAT(run.times(), testing::ElementsAre(0, 1, 2));
  EXPECT_EQ(run.origin().config, "a: <&\"é>");
  EXPECT_EQ(run.materials()[0].bending_rigidity, 3);
  EXPECT_EQ(run.flagged_shapes().size(), 3);
  EXPECT_EQ(largest(run.shapes(2)[0] - state.shapes[0]), 0);
  EXPECT_EQ(largest(run.checkpoint().velocity_rate[0] - state.velocity_rate[0]), 0);
  EXPECT_EQ(run.checkpoint().counters.contacts, 2);
}

TEST(RunFile, ANewerFormatOrAnotherFileIsRefused) {
  const TemporaryFolder scratch;
  Hdf5File(scratch / "new.h5", Hdf5File::Mode::create).set_format("mlarm run", 99);
  EXPECT_THAT([&] { RunReader{scratch / "new.h5"}; }, is_refused_with("needs a newer mlarm"));
  EXPECT_THAT([&] { RunReader{scratch.write("text.h5", "hello")}; },
              is_refused_with("text.h5: damaged"));
}

}  // namespace
}  // namespace mlarm
