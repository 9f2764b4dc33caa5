#include "analysis/field_table.hpp"
#include "analysis/run_tables.hpp"
#include "mlarm/mlarm.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

Path saved(mlarm::Run run, const Path& path) {
  Recorder recorder(path, Recorder::IfExists::overwrite);
  run.watch(recorder);
  run.to_end();
  return path;
}

TEST(SavedRun, OfPlainValuesIsMeasuredAsThatOfAConfig) {
  const TemporaryFolder scratch;
  for (const char* flow :
       {"{type: parabolic, speed: 50, half_width: 3}",
        "{type: channel, length: 4, width: 0.75, flow_rate: 20}",
        "{type: couette, inner_radius: 1, outer_radius: 2.2, angular_velocity: 100}"}) {
    const RunConfig config(
        Section::parse("{vesicles: [{center: [1.5, 0.1]}], fluid: {viscosity: 2}, time: {end: "
                       "2e-4, save_every: 1}}",
                       "config", {std::string("flow=") + flow}));
    const SavedRun read(saved(mlarm::Run(config), scratch / "read.h5"));
    const SavedRun plain(saved({config.problem(), config.settings()}, scratch / "plain.h5"));
    EXPECT_EQ(viscosity_table(plain, {}), viscosity_table(read, {})) << flow;
    EXPECT_EQ(motion_table(plain, {}), motion_table(read, {})) << flow;
    EXPECT_EQ(field_table(plain.path(), {-1, 5, {}}), field_table(read.path(), {-1, 5, {}}))
        << flow;
  }
}

TEST(SavedRun, OfAFunctionGivesPathsButNoFields) {
  const TemporaryFolder scratch;
  Problem problem{.flow = unbounded_flow([](Complex z) { return Complex(0, z.real()); })};
  problem.add_ellipse(1);
  const SavedRun run(saved({problem, {.end = 2e-4, .save_every = 1}}, scratch / "run.h5"));
  EXPECT_EQ(std::ranges::count(motion_table(run, {}), '\n'), 3);
  EXPECT_THAT([&] { field_table(run.path(), {}); }, is_refused_with("its flow was a function"));
}

}  // namespace
}  // namespace mlarm
