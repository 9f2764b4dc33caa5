#include "datagen/couette_source.hpp"

#include <fmt/format.h>

#include <mutex>

#include "problem/random_fill.hpp"
#include "problem/settings.hpp"
#include "runfile/state_io.hpp"
#include "stepping/fixed_step/implicit_solver.hpp"
#include "stokes/multipole_sum.hpp"
#include "support/checks.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

/// Each vesicle is of its own kind. Multiples of the golden ratio spread the contrasts evenly.
std::vector<RandomFill::Population> populations_of(const DatagenSettings& settings) {
  std::vector<RandomFill::Population> populations;
  const auto count = double(settings.couette.vesicles);
  for (std::int64_t k = 0; settings.is_mixed() && k < settings.couette.vesicles; ++k) {
    populations.push_back(
        {1 / count, settings.material_at((double(k) + 0.5) / count,
                                         std::fmod(double(k) * std::numbers::phi, 1))});
  }
  return populations;
}

Problem couette_problem(const DatagenSettings& settings, std::size_t run) {
  Problem problem{.flow = couette_device(1, 2.2, 100), .points = settings.couette.points};
  const RandomFill fill{.count = settings.couette.vesicles,
                        .seed = 1024 * (settings.seed + 1) + run,
                        .material = {.reduced_area = settings.reduced_area},
                        .populations = populations_of(settings)};
  settings.source.checked([&] { within("couette", [&] { add_fill(problem, fill); }); });
  return problem;
}

class CouetteRuns {
 public:
  CouetteRuns(const DatagenSettings& settings, Path parts, Shard shard)
      : settings_(settings.couette), parts_(std::move(parts)), runs_(shard.own_of(settings_.runs)) {
    for (const std::size_t run : runs_) {
      const Problem problem = couette_problem(settings, run);
      if (states_.empty()) suspension_ = suspension_of(problem, {});
      states_.push_back(starting_state(problem.vesicles, problem.flow.walls.size()));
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
