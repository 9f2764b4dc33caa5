// What adhesion and tracers add to a step of 81 vesicles in the Couette device, on one thread. All
// start from one developed flow, and develop their own for as long again. Usage: forces_bench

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

}  // namespace
}  // namespace mlarm::bench

int main(int argc, char** argv) {
  using namespace mlarm::bench;
  return benchmark_main(argc, argv, [](const std::string& /*only*/) {
    compare({{"plain", {}},
             {"adhesion of range 0.06", {"adhesion={strength: 50, range: 0.06}"}},
             {"adhesion of range 0.025", {"adhesion={strength: 100, range: 0.025}"}},
             {"10,000 tracers", {"tracers={fill: {count: 10000}}"}}});
  });
}
