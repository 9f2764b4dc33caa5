// What forces cost, on one thread. `step` shows what adhesion and tracers add to a step of 81
// vesicles in the Couette device. All start from one developed flow, and develop their own for as
// long again. `scale` times gravity and adhesion for ten times the vesicles, in each kind of
// domain. `large` begins with 1,000 vesicles, not 100.
// Usage: forces_bench [step | scale | large]

#include <fmt/format.h>

#include "bench/course.hpp"
#include "support/parallel.hpp"

namespace mlarm::bench {
namespace {

struct Variant {
  const char* name;
  Settings settings;
};

void compare(const std::vector<Variant>& variants) {
  constexpr double span = 0.01;
  const std::string config = "{time: {end: 1, tolerance: 1e-3}, " + couette_crowd(81) + "}";
  Runner developing(config, {});
  developing.advance(10 * span);
  std::vector<std::unique_ptr<Runner>> runners;
  std::vector<State> starts;
  for (const Variant& variant : variants) {
    runners.push_back(std::make_unique<Runner>(config, variant.settings, developing.state.shapes));
    runners.back()->advance(10 * span);
    starts.push_back(runners.back()->state);
  }
  ScalarField least = ScalarField::Constant(std::ssize(variants), 1e30);
  for (int round = 0; round < 4; ++round) {
    for (Index k = 0; k < least.size(); ++k) {
      runners[k]->state = starts[k];
      least[k] = std::min(least[k], runners[k]->advance(5 * span));
    }
  }
  fmt::print("{:<30} {:>6} {:>7} {:>12} {:>10} {:>7}\n", "", "steps", "sweeps", "mean points",
             "ms a step", "ratio");
  double plain = 0;
  for (Index k = 0; k < least.size(); ++k) {
    const State& state = runners[k]->state;
    const auto steps = double(state.counters.steps - starts[k].counters.steps);
    if (k == 0) plain = least[k] / steps;
    fmt::print("{:<30} {:>6} {:>7.1f} {:>12.1f} {:>10.2f} {:>7.2f}\n", variants[k].name, steps,
               double(state.counters.iterations - starts[k].counters.iterations) / steps,
               double(joined(state.shapes).size()) / 81, 1e3 * least[k] / steps,
               least[k] / steps / plain);
  }
}

/// The least seconds of a step at 20 % of a square, for each count. They take turns.
std::array<double, 2> step_seconds(const std::function<std::string(double)>& flow_in,
                                   const std::string& force, std::array<int, 2> counts) {
  constexpr double span = 2e-3;
  std::vector<std::unique_ptr<Runner>> runners;
  std::vector<State> developed;
  for (const int count : counts) {
    const double side = std::sqrt(count * Material().area() / 0.2);
    const std::string config = fmt::format(
        "{{vesicles: [{{fill: {{count: {}}}, excess_density: 1}}], flow: {{{}}}, {},"
        " time: {{end: 1, tolerance: 1e-3}}}}",
        count, flow_in(side), force);
    runners.push_back(std::make_unique<Runner>(config, Settings{}));
    runners.back()->advance(span);
    developed.push_back(runners.back()->state);
  }
  std::array least{1e30, 1e30};
  for (int round = 0; round < 3; ++round) {
    for (std::size_t k = 0; k < counts.size(); ++k) {
      State& state = runners[k]->state = developed[k];
      const double seconds = runners[k]->advance(span);
      least.at(k) = std::min(least.at(k),
                             seconds / double(state.counters.steps - developed[k].counters.steps));
    }
  }
  return least;
}

void scale(int count) {
  const auto cell = [](double side) {
    return fmt::format("type: periodic_cell, cell: [{0}, {0}], mean_velocity: [0, 0]", side);
  };
  const auto channel = [](double side) {
    return fmt::format("type: periodic_channel, length: {}, width: 4, flow_rate: 0",
                       side * side / 4);
  };
  const auto drum = [](double side) {
    return fmt::format("type: walls, walls: [{{circle: {{center: [0, 0], radius: {}}}}}]",
                       side / std::sqrt(pi));
  };
  const auto time = [](const char* name, const std::function<std::string(double)>& flow,
                       int count) {
    for (const auto& [kind, force] : {std::pair{"gravity", "gravity: [0, -5000]"},
                                      {"adhesion", "adhesion: {strength: 50, range: 0.06}"}}) {
      const auto [few, many] = step_seconds(flow, force, {count, 10 * count});
      fmt::print("{:<30} {:>10} {:>14.1f} {:>14.1f} {:>7.1f}\n", fmt::format("{}, {}", kind, name),
                 count, 1e3 * few, 1e3 * many, many / few);
    }
  };
  fmt::print("{:<30} {:>10} {:>14} {:>14} {:>7}\n", "", "vesicles", "ms a step", "of ten times",
             "ratio");
  time("periodic cell", cell, count);
  time("periodic channel", channel, count);
  if (count <= 100) time("drum", drum, count);
}

}  // namespace
}  // namespace mlarm::bench

int main(int argc, char** argv) {
  using namespace mlarm::bench;
  return benchmark_main(argc, argv, [](const std::string& only) {
    if (only != "step") scale(only == "large" ? 1000 : 100);
    if (only == "scale" || only == "large") return;
    compare({{"plain", {}},
             {"adhesion of range 0.06", {"adhesion={strength: 50, range: 0.06}"}},
             {"adhesion of range 0.025", {"adhesion={strength: 100, range: 0.025}"}},
             {"10,000 tracers", {"tracers={fill: {count: 10000}}"}}});
  });
}
