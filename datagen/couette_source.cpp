#include "datagen/couette_source.hpp"

#include <fmt/format.h>

#include <mutex>

#include "io/run_config.hpp"
#include "io/state_io.hpp"
#include "stokes/multipole_sum.hpp"
#include "support/parallel.hpp"
#include "vesicle/implicit_solver.hpp"

namespace mlarm {
namespace {

/// Each vesicle is of its own kind. Multiples of the golden ratio spread the contrasts evenly.
std::string populations_of(const DatagenSettings& settings) {
  if (!settings.is_mixed()) return "";
  std::string text = ", populations: [";
  const auto count = double(settings.couette.vesicles);
  for (std::int64_t k = 0; k < settings.couette.vesicles; ++k) {
    const Material material = settings.material_at((double(k) + 0.5) / count,
                                                   std::fmod(double(k) * std::numbers::phi, 1));
    text += fmt::format("{{share: {}, reduced_area: {}, viscosity_contrast: {}}},", 1 / count,
                        material.reduced_area, material.viscosity_contrast);
  }
  text.back() = ']';
  return text;
}

RunConfig couette_run(const DatagenSettings& settings, std::size_t run) {
  return RunConfig(Section::parse(
      fmt::format(
          "vesicle: {{points: {}, reduced_area: {}}}\n"
          "vesicles: [{{fill: {{count: {}, seed: {}{}}}}}]\n"
          "flow: {{type: couette, inner_radius: 1, outer_radius: 2.2, angular_velocity: 100}}\n"
          "time: {{end: 1}}",
          settings.couette.points, settings.reduced_area, settings.couette.vesicles,
          1024 * (settings.seed + 1) + run, populations_of(settings)),
      settings.source.file().string() + " (couette)"));
}

class CouetteRuns {
 public:
  CouetteRuns(const DatagenSettings& settings, Path parts, Shard shard)
      : settings_(settings.couette), parts_(std::move(parts)), runs_(shard.own_of(settings_.runs)) {
    for (const std::size_t run : runs_) {
      const RunConfig config = couette_run(settings, run);
      if (states_.empty()) suspension_ = config.suspension();
      states_.push_back(config.start());
    }
  }

  std::vector<Stretch> next(std::size_t round) {
    return parallel_map(runs_.size(), [&](std::size_t k) {
      const std::size_t run = runs_[k];
      const Path path = parts_ / fmt::format("couette_{}_{}_{:05}.h5", settings_.key, run, round);
      if (!std::filesystem::exists(path)) compute(states_[k], path);
      const std::scoped_lock lock(file_mutex_);
      const Hdf5File file(path, Hdf5File::Mode::read);
      states_[k] = read_state(file, "state");
      return Stretch{read_fields(file, "shapes"), std::size_t(settings_.frames_per_stretch),
                     settings_.share, true, round * settings_.runs + run};
    });
  }

 private:
  void compute(State state, const Path& path) {
    // The shapes need only be typical, so the coupling is solved loosely.
    const AutomaticSum sum(1e-5);
    const ImplicitSolver solver(suspension_, sum, {.order = 2, .tolerance = 1e-4});
    std::vector<Curve> shapes;
    for (std::int64_t frame = 0; frame < settings_.frames_per_stretch; ++frame) {
      for (std::int64_t j = 0; j < settings_.steps_per_frame; ++j) {
        state = advance(solver, state, settings_.step);
      }
      shapes.insert(shapes.end(), state.shapes.begin(), state.shapes.end());
    }
    const std::scoped_lock lock(file_mutex_);
    write_atomically(path, [&](const Path& temporary) {
      Hdf5File file(temporary, Hdf5File::Mode::create);
      file.set_format("mlarm data set part", data_set_version);
      write_fields(file, "shapes", shapes);
      write_state(file, "state", state);
      file.close();
    });
  }

  CouetteSettings settings_;
  Path parts_;
  std::vector<std::size_t> runs_;
  Suspension suspension_;
  std::vector<State> states_;
  std::mutex file_mutex_;  ///< HDF5 is not always built thread-safe
};

}  // namespace

ShapeSource couette_source(const DatagenSettings& settings, const Path& parts, Shard shard) {
  return [runs = std::make_shared<CouetteRuns>(settings, parts, shard)](std::size_t round) {
    return runs->next(round);
  };
}

}  // namespace mlarm
