// The cost and the error of a step of each solver, in developed flow in the Couette device.
// Usage: step_bench [THREADS [VESICLES]] [options of Google Benchmark]

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "bench/course.hpp"
#include "bench/plain_sum.hpp"
#include "stokes/simd_kernels.hpp"
#include "support/parallel.hpp"

namespace mlarm::bench {
namespace {

constexpr int untimed_steps = 5;  // until each solver has its history, and so its first guesses
constexpr int timed_steps = DenseCourse::steps - untimed_steps;

/// Every repetition does the same work, so the least time of each step is the least disturbed.
struct Result {
  template <typename Step>
  void time(benchmark::State& timer, const Step& step) {
    for (double& least : seconds) {
      timer.KeepRunning();
      least = std::min(least, seconds_of(step));
    }
    timer.KeepRunning();
  }

  double milliseconds() const { return 1e3 * seconds.mean(); }

  ScalarField seconds = ScalarField::Constant(timed_steps, 1e30);
  double error = 0;
  double iterations = 0;
};

void time_steps(benchmark::State& timer, const DenseCourse& course, const Settings& settings,
                Result& result) {
  Runner runner(course.config, settings, course.start);
  runner.run(untimed_steps, DenseCourse::usual_step);
  const std::int64_t before = runner.state.counters.iterations;
  result.time(timer, [&] { runner.run(1, DenseCourse::usual_step); });
  // With contrast it is another problem than the one that the course has solved.
  if (!settings[0].starts_with("vesicle.viscosity_contrast"))
    result.error = course.error_of(runner.state.shapes);
  result.iterations = double(runner.state.counters.iterations - before) / timed_steps;
}

void time_plain_sum(benchmark::State& timer, Result& result) {
  constexpr int points = 2976;  // 81 vesicles of 32 and two walls of 192
  const Eigen::ArrayXf position = Eigen::ArrayXf::Random(2 * points);
  const Eigen::ArrayXf force = Eigen::ArrayXf::Random(2 * points);
  Eigen::ArrayXf velocity(2 * points);
  result.time(timer, [&] {
    parallel_blocks(points, 32, [&](int first, int size) {
      plain_stokeslet_sum(points, position.data(), force.data(), first, first + size,
                          velocity.data());
    });
  });
}

void print_results(const std::map<std::string, Result>& results, int threads, int vesicles) {
  fmt::print("\n{} vesicles, {} thread(s), {}\n{:<18} {:>8} {:>10} {:>15} {:>15}\n", vesicles,
             threads, simd::instruction_set(), "", "ms/step", "over fast", "centroid error",
             "sweeps or GMRES");
  for (const auto& [name, result] : results) {
    const double fast = results.contains("fast") ? results.at("fast").milliseconds() : 0;
    fmt::print("{:<18} {:>8.2f} {:>10.2f}", name, result.milliseconds(),
               result.milliseconds() / fast);
    if (result.error > 0) fmt::print(" {:>15.1e} {:>15.1f}", result.error, result.iterations);
    fmt::print("\n");
  }
  for (const std::string name : {"fast", "plain_sum"}) {
    if (!results.contains(name) || !results.contains(name + "_doubled")) continue;
    fmt::print("{} on twice the threads: {:.2f} times as fast\n", name,
               results.at(name).milliseconds() / results.at(name + "_doubled").milliseconds());
  }
}

void compare_solvers(int threads, int vesicles) {
  const auto implicit = [](int points, int wall_points) -> Settings {  // the paper's baselines
    return {"solver=implicit", "time.order=1", "numerics.tolerance=1e-6",
            fmt::format("vesicle.points={}", points),
            fmt::format("flow.wall_points={}", wall_points)};
  };
  const std::map<std::string, Settings> entries{
      {"implicit_96", implicit(96, 256)},
      {"implicit_32", implicit(32, 192)},
      {"paper", {"model=paper", "flow.wall_points=192"}},
      {"split", {"solver=split"}},
      {"fast", {"model=fast"}},
      {"fast_doubled", {"model=fast"}},
      {"fast_contrast_5", {"vesicle.viscosity_contrast=5"}},
      {"plain_sum", {}},
      {"plain_sum_doubled", {}}};
  set_thread_count(0);
  const DenseCourse course(vesicles);
  std::map<std::string, Result> results;
  for (const auto& entry : entries) {
    const auto time = [&](benchmark::State& timer) {
      set_thread_count(entry.first.ends_with("_doubled") ? 2 * threads : threads);
      if (entry.second.empty()) return time_plain_sum(timer, results[entry.first]);
      time_steps(timer, course, entry.second, results[entry.first]);
    };
    benchmark::RegisterBenchmark(entry.first.c_str(), time)
        ->Iterations(timed_steps)
        ->Repetitions(entry.first.starts_with("fast") || entry.second.empty() ? 12 : 3)
        ->DisplayAggregatesOnly()
        ->UseRealTime()
        ->Unit(benchmark::kMillisecond);
  }
  benchmark::RunSpecifiedBenchmarks();
  print_results(results, threads, vesicles);
}

}  // namespace
}  // namespace mlarm::bench

int main(int argc, char** argv) {
  try {
    // In a random order, a slow spell of the machine does not fall on one solver alone.
    std::string interleave = "--benchmark_enable_random_interleaving=true";
    std::vector<char*> arguments(argv, argv + argc);
    arguments.insert(arguments.begin() + 1, interleave.data());
    int count = argc + 1;
    benchmark::Initialize(&count, arguments.data());
    mlarm::bench::compare_solvers(count > 1 ? std::stoi(arguments[1]) : 1,
                                  count > 2 ? std::stoi(arguments[2]) : 81);
  } catch (const std::exception& error) {
    fmt::print(stderr, "step_bench: {}\n", error.what());
    return 1;
  }
}
