#include <cstdlib>

#include "config/config_text.hpp"
#include "loop/disk_space.hpp"
#include "loop/time_estimate.hpp"
#include "runfile/frame_arrays.hpp"
#include "simulation/command.hpp"
#include "simulation/engine_choice.hpp"
#include "simulation/progress_display.hpp"
#include "simulation/space_command.hpp"
#include "simulation/space_engine.hpp"
#include "support/error.hpp"
#include "support/notice.hpp"

namespace mlarm {
namespace {

/// `write` makes a run file that holds the start.
void draw_start(const Path& picture, const std::function<void(const Path&)>& write) {
  std::string folder = (std::filesystem::temp_directory_path() / "mlarm-XXXXXX").string();
  try {
    if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("there is no temporary folder");
    const Path file = Path(folder) / "start.h5";
    write(file);
    if (run_plotting_tool("snapshot.py",
                          {file.string(), "--overwrite", "--out=" + picture.string()}) != 0) {
      throw std::runtime_error("the plotting tool failed");
    }
  } catch (const std::runtime_error& error) {
    notice("the start is not drawn: {}", error.what());
  }
  std::error_code ignored;
  std::filesystem::remove_all(folder, ignored);
}

/// Every frame of a run file gets the most points of any.
class PointCounter final : public Watcher {
 public:
  explicit PointCounter(const PlaneEngine& engine)
      : most(engine.least_frame_points()), engine_(engine) {}

  void at_start(RunLoop& loop) override { after_step(loop, 0); }
  void after_step(RunLoop& /*loop*/, double /*duration*/) override {
    most = std::max(most, most_points(engine_.state().shapes));
  }

  Index most;

 private:
  const PlaneEngine& engine_;
};

}  // namespace

void check_simulation(const RunConfig& config, const RunOptions& options) {
  const std::unique_ptr<PlaneEngine> own = plane_engine_for(config, options.cuda);
  PlaneEngine& engine = *own;
  const Path picture = Path(options.out).replace_extension("check.png");
  prepare_output(picture, true);
  config.source.checked([&] { engine.check_room(options.out, false); });
  const Domain& walls = engine.simulation().suspension().domain();
  fmt::print("{} is valid. {}: {}, of {} points each. Walls: {}, of {} points in all\n",
             config.source.file().string(),
             engine.problem().particles.empty() ? "Vesicles" : "Particles",
             engine.state().shapes.size(), points_text(engine.state()), walls.curves().size(),
             walls.velocity().size());
  draw_start(picture, [&](const Path& file) {
    RunWriter(file, {config_text(engine.problem(), engine.settings(), engine.config()), ""},
              engine.simulation().suspension(), engine.least_frame_points())
        .add_frame(0, engine.state());
  });
  const double frames = engine.clock.frames_to_come();
  RunLoop loop(engine);
  PointCounter points(engine);
  loop.watch(points);
  // Membranes that come close to walls or to each other need more points and shorter steps.
  const bool refines =
      engine.simulation().scheme() == Scheme::error_control && !walls.curves().empty();
  const std::string estimate = estimate_run_time(loop, refines ? 8 : 4);
  fmt::print("estimated run time: {}; {:.0f} frames, {}{:.3g} MB\n", estimate, frames,
             engine.chooses_points() ? "at least " : "",
             frames * engine.frame_bytes(points.most) / 1e6);
}

void space::check_simulation(const Section& root, const RunOptions& options) {
  SpaceEngine engine =
      root.checked([&] { return SpaceEngine(space::RunConfig(root, options.cuda)); });
  const Path picture = Path(options.out).replace_extension("check.png");
  prepare_output(picture, true);
  const double frames = engine.clock.frames_to_come();
  root.checked(
      [&] { check_room_for_frames(frames, double(bytes_of(engine.frame())), options.out, false); });
  fmt::print("{} is valid. It has {}, of {} at the start\n", root.file().string(),
             engine.contents(), engine.resolution());
  draw_start(picture, [&](const Path& file) {
    const std::unique_ptr<RunStore> store = engine.new_store(file);
    store->begin();
    store->queue_frame();
    store->save(false);
  });
  RunLoop loop(engine);
  const std::string estimate = estimate_run_time(loop, 8);  // as the degree rises by half
  fmt::print("estimated run time: {}; {:.0f} frames, at least {:.3g} MB\n", estimate, frames,
             frames * double(bytes_of(engine.frame())) / 1e6);
}

}  // namespace mlarm
