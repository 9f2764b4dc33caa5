// The cost and the error of a step of each solver, on 47 vesicles in the Couette device.
// Usage: step_bench [THREADS] [options of Google Benchmark]

#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <map>

#include "geometry/measures.hpp"
#include "inference/simulation.hpp"
#include "inference/split_stepper.hpp"
#include "stokes/simd_kernels.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

constexpr double step = 1e-4;
constexpr int untimed_steps = 5;  // until each solver has its history, and so its first guesses
constexpr int timed_steps = 45;

using Settings = std::vector<std::string>;

RunConfig couette(const Settings& settings) {
  return RunConfig(Section::parse(
      "{vesicles: [{fill: {count: 47, seed: 1}}], time: {end: 1, step: 1e-4},"
      " flow: {type: couette, inner_radius: 1, outer_radius: 2.2, angular_velocity: 100}}",
      "benchmark", settings));
}

State run(const Simulation& simulation, State state, int steps, double duration = step) {
  for (int j = 0; j < steps; ++j) state = advance(simulation.stepper(), state, duration);
  return state;
}

State start_from(const std::vector<Curve>& shapes, const Simulation& simulation, Index points) {
  State state;
  for (const Curve& shape : shapes)
    state.shapes.push_back(Material().restored(resample(shape, points)));
  return with_first_flow(simulation.suspension(), state);
}

/// Developed flow, and where a converged solver takes it in the benchmark's steps.
struct Course {
  Course() {
    constexpr int one_turn = 628;
    const Simulation developing(couette({"solver=split"}));
    start = run(developing, developing.start(), one_turn).shapes;
    const Simulation converged(couette({"solver=implicit", "vesicle.points=64"}));
    end = run(converged, start_from(start, converged, 64), 2 * (untimed_steps + timed_steps),
              step / 2)
              .shapes;
  }

  double centroid_error(const std::vector<Curve>& shapes) const {
    double squares = 0;
    for (std::size_t i = 0; i < end.size(); ++i)
      squares += std::norm(centroid(shapes[i]) - centroid(end[i]));
    return std::sqrt(squares / double(end.size()));
  }

  std::vector<Curve> start;
  std::vector<Curve> end;
};

struct Result {
  double milliseconds = 1e30;  ///< the least over the repetitions
  double error = 0;
};

void time_steps(benchmark::State& timer, const Course& course, const Settings& settings,
                Result& result) {
  const RunConfig config = couette(settings);
  const Simulation simulation(config);
  State state =
      run(simulation, start_from(course.start, simulation, config.points()), untimed_steps);
  const std::int64_t iterations = state.counters.iterations;
  const auto began = std::chrono::steady_clock::now();
  while (timer.KeepRunning()) state = advance(simulation.stepper(), state, step);
  const std::chrono::duration<double, std::milli> taken = std::chrono::steady_clock::now() - began;
  result = {std::min(result.milliseconds, taken.count() / timed_steps),
            course.centroid_error(state.shapes)};
  timer.counters["iterations_per_step"] =
      double(state.counters.iterations - iterations) / timed_steps;
}

void compare_solvers() {
  const auto implicit = [](int points, int wall_points) -> Settings {  // the paper's baselines
    return {"solver=implicit", "time.order=1", "numerics.tolerance=1e-6",
            fmt::format("vesicle.points={}", points),
            fmt::format("flow.wall_points={}", wall_points)};
  };
  const std::map<std::string, Settings> solvers{{"implicit_96", implicit(96, 256)},
                                                {"implicit_32", implicit(32, 192)},
                                                {"paper", {"model=paper", "flow.wall_points=192"}},
                                                {"split", {"solver=split"}},
                                                {"fast", {"model=fast"}}};
  const Course course;
  std::map<std::string, Result> results;
  for (const auto& solver : solvers) {
    benchmark::RegisterBenchmark(solver.first.c_str(),
                                 [&](benchmark::State& timer) {
                                   time_steps(timer, course, solver.second, results[solver.first]);
                                 })
        ->Iterations(timed_steps)
        ->Repetitions(3)
        ->DisplayAggregatesOnly()
        ->UseRealTime()
        ->Unit(benchmark::kMillisecond);
  }
  benchmark::RunSpecifiedBenchmarks();
  fmt::print("\n{} thread(s), {}\n{:<12} {:>8} {:>15} {:>15} {:>15}\n", thread_count(),
             simd::instruction_set(), "solver", "ms/step", "vs implicit_96", "vs implicit_32",
             "centroid error");
  for (const auto& [name, result] : results) {
    std::string line = fmt::format("{:<12} {:>8.2f}", name, result.milliseconds);
    for (const char* baseline : {"implicit_96", "implicit_32"}) {
      line +=
          results.contains(baseline)
              ? fmt::format(" {:>14.1f}x", results.at(baseline).milliseconds / result.milliseconds)
              : std::string(16, ' ');
    }
    fmt::print("{} {:>15.1e}\n", line, result.error);
  }
}

}  // namespace
}  // namespace mlarm

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  try {
    mlarm::set_thread_count(argc > 1 ? std::stoi(argv[1]) : 1);
    mlarm::compare_solvers();
  } catch (const std::exception& error) {
    fmt::print(stderr, "step_bench: {}\n", error.what());
    return 1;
  }
}
