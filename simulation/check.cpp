#include <cstdlib>

#include "config/config_text.hpp"
#include "loop/time_estimate.hpp"
#include "runfile/frame_arrays.hpp"
#include "simulation/command.hpp"
#include "simulation/engine_choice.hpp"
#include "simulation/progress_display.hpp"
#include "support/error.hpp"
#include "support/notice.hpp"

namespace mlarm {
namespace {

void draw_start(const PlaneEngine& engine, const Path& picture) {
  std::string folder = (std::filesystem::temp_directory_path() / "mlarm-XXXXXX").string();
  try {
    if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("there is no temporary folder");
    const Path file = Path(folder) / "start.h5";
    RunWriter(file, {config_text(engine.problem(), engine.settings(), engine.config()), ""},
              engine.simulation().suspension(), engine.least_frame_points())
        .add_frame(0, engine.state());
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
  draw_start(engine, picture);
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

}  // namespace mlarm
