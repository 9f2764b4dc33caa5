// Error against cost for each solver, over its steps and point counts, on one thread. It prints CSV
// for studies/error_cost.py.
// Usage: cost_bench [shear | dense]

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "bench/course.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"

namespace mlarm::bench {
namespace {

struct Setting {
  std::string solver;
  int points;
  double step;

  Settings keys() const {
    const bool model = solver == "fast" || solver == "paper";
    return {(model ? "model=" : "solver=") + solver, fmt::format("vesicle.points={}", points),
            fmt::format("time.step={}", step), "numerics.tolerance=1e-5"};
  }
};

struct Outcome {
  Setting setting;
  double seconds = 1e30;
  double error = 0;
};

std::vector<Outcome> grid(const std::string& solver, std::initializer_list<int> points,
                          std::initializer_list<double> steps, std::vector<Outcome> list = {}) {
  for (const int count : points) {
    for (const double step : steps) list.push_back({{solver, count, step}});
  }
  return list;
}

/// Keeps the least time of several rounds over all settings. One that fails is left out.
template <typename Measure>
void sweep(const char* name, std::vector<Outcome>& outcomes, int rounds, const Measure& measure) {
  set_thread_count(1);
  for (int round = 0; round < rounds; ++round) {
    std::erase_if(outcomes, [&](Outcome& outcome) {
      try {
        const auto [seconds, error] = measure(outcome.setting);
        outcome = {outcome.setting, std::min(outcome.seconds, seconds), error};
        return false;
      } catch (const StepFailure&) {
        return true;
      }
    });
  }
  for (const auto& [setting, seconds, error] : outcomes) {
    fmt::print("{},{},{},{:g},{:.4g},{:.3g}\n", name, setting.solver, setting.points, setting.step,
               seconds, error);
  }
}

/// The reference case `shear`. The error is the greatest distance from the converged membrane, at
/// ten times on the way.
void sweep_shear() {
  const std::string config =
      "{vesicles: [{center: [0, 0]}], flow: {type: shear, rate: 946.672}, time: {end: 1}}";
  constexpr int frames = 10;
  constexpr double interval = 2e-3;
  const auto outlines_of = [&](const Setting& setting, double& seconds) {
    Runner runner(config, setting.keys());
    std::vector<Polygon> outlines;
    for (int frame = 0; frame < frames; ++frame) {
      seconds += runner.run(int(std::lround(interval / setting.step)), setting.step);
      outlines.push_back(resample(runner.state.shapes[0], 256));
    }
    return outlines;
  };
  double unused = 0;
  const std::vector<Polygon> converged = outlines_of({"implicit", 64, 5e-6}, unused);
  const auto steps = {4e-4, 2.5e-4, 2e-4, 2e-3 / 14, 1e-4, 2e-3 / 28, 5e-5, 2.5e-5};
  auto outcomes = grid("implicit", {16, 20, 24, 28, 32, 48}, steps);
  outcomes = grid("fast", {24, 32}, steps, grid("split", {24, 32}, steps, outcomes));
  outcomes = grid("paper", {32}, {1e-4, 5e-5, 1e-5}, outcomes);
  sweep("shear", outcomes, 3, [&](const Setting& setting) {
    double seconds = 0;
    double error = 0;
    const std::vector<Polygon> outlines = outlines_of(setting, seconds);
    for (int frame = 0; frame < frames; ++frame) {
      error = std::max(error, hausdorff_distance(outlines[frame], converged[frame]));
    }
    return std::pair(seconds, error);
  });
}

void sweep_dense() {
  set_thread_count(0);
  const DenseCourse course(81);
  const auto steps = {2e-4, 1e-4, 5e-5};
  auto outcomes = grid("fast", {32, 48}, steps, grid("split", {32}, steps));
  outcomes = grid("paper", {32}, {1e-4, 5e-5}, grid("implicit", {32, 48}, {2e-4, 1e-4}, outcomes));
  outcomes = grid("implicit", {24, 32}, {1e-3, 5e-4}, outcomes);
  sweep("dense", outcomes, 1, [&](const Setting& setting) {
    Runner runner(course.config, setting.keys(), course.start);
    const double span = DenseCourse::steps * DenseCourse::usual_step;
    const double seconds = runner.run(int(std::lround(span / setting.step)), setting.step);
    return std::pair(seconds, course.error_of(runner.state.shapes));
  });
}

}  // namespace
}  // namespace mlarm::bench

int main(int argc, char** argv) {
  try {
    const std::string only = argc > 1 ? argv[1] : "";
    fmt::print("case,solver,points,step,seconds,error\n");
    if (only != "dense") mlarm::bench::sweep_shear();
    if (only != "shear") mlarm::bench::sweep_dense();
  } catch (const std::exception& error) {
    fmt::print(stderr, "cost_bench: {}\n", error.what());
    return 1;
  }
}
