#pragma once

#include <chrono>
#include <string>
#include <vector>

#include "geometry/measures.hpp"
#include "simulation/simulation.hpp"
#include "support/parallel.hpp"

namespace mlarm::bench {

using Settings = std::vector<std::string>;

template <typename Work>
double seconds_of(const Work& work) {
  const auto began = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
}

/// The `main` of a benchmark. `work` gets its first argument, and starts on one thread.
inline int benchmark_main(int argc, char** argv,
                          const std::function<void(const std::string&)>& work) {
  try {
    set_thread_count(1);
    work(argc > 1 ? argv[1] : "");
    return 0;
  } catch (const std::exception& error) {
    static_cast<void>(std::fprintf(stderr, "%s: %s\n", argv[0], error.what()));
    return 1;
  }
}

/// A simulation under way.
class Runner {
 public:
  /// From these shapes, or without any from the config's own.
  Runner(const std::string& config, const Settings& settings, const std::vector<Curve>& shapes = {})
      : config_(Section::parse(config, "benchmark", settings)), simulation_(config_) {
    if (shapes.empty()) {
      state = simulation_.start();
      return;
    }
    state = config_.start();
    state.tracers = config_.tracers;
    for (std::size_t i = 0; i < shapes.size(); ++i) {
      state.shapes[i] = simulation_.controlled() != nullptr
                            ? resample_by_arclength(shapes[i], 4 * shapes[i].size())
                            : Material().restored(resample(shapes[i], config_.points()));
    }
    state = simulation_.started(state);
  }

  /// Goes on for this long, in the config's steps or with error control. Returns the seconds.
  double advance(double span) {
    const std::optional<double> step = simulation_.fixed_step();
    return step ? run(int(std::lround(span / *step)), *step) : run(1, span);
  }

  /// Returns the seconds that the steps took.
  double run(int steps, double duration) {
    return seconds_of([&] {
      for (int j = 0; j < steps; ++j)
        advance_in_place(simulation_.stepper(), state, spare_, duration);
    });
  }

  State state;

 private:
  RunConfig config_;
  Simulation simulation_;
  State spare_;
};

/// The keys of the Couette device with so many vesicles.
inline std::string couette_crowd(int vesicles) {
  return "vesicles: [{fill: {count: " + std::to_string(vesicles) +
         ", seed: 1}}],"
         " flow: {type: couette, inner_radius: 1, outer_radius: 2.2, angular_velocity: 100}";
}

/// Developed flow in the Couette device, and where a converged solver takes it in 50 usual steps.
struct DenseCourse {
  static constexpr double usual_step = 1e-4;
  static constexpr int steps = 50;

  explicit DenseCourse(int vesicles)
      : config("{time: {end: 1, step: 1e-4}, " + couette_crowd(vesicles) + "}") {
    constexpr int two_turns = 1257;
    Runner developing(config, {});
    developing.run(two_turns, usual_step);
    start = developing.state.shapes;
    Runner converged(config, {"solver=implicit", "vesicle.points=64", "numerics.tolerance=1e-6"},
                     start);
    converged.run(2 * steps, usual_step / 2);
    end = converged.state.shapes;
  }

  /// The root mean square distance from the converged centroids.
  double error_of(const std::vector<Curve>& shapes) const {
    double squares = 0;
    for (std::size_t i = 0; i < end.size(); ++i) {
      squares += std::norm(centroid(shapes[i]) - centroid(end[i]));
    }
    return std::sqrt(squares / double(end.size()));
  }

  std::string config;
  std::vector<Curve> start;
  std::vector<Curve> end;
};

}  // namespace mlarm::bench
