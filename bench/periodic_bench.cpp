// What periodicity costs, on one thread. `steps` times the same vesicles, at 20 % of a square, in
// unbounded shear, in bulk shear and between sliding plates. `blood` times a periodic channel
// against one that recycles its cells. Usage: periodic_bench [steps | blood]

#include <fmt/format.h>

#include "bench/course.hpp"
#include "simulation/run.hpp"
#include "support/parallel.hpp"

namespace mlarm::bench {
namespace {

constexpr double rate = 200;

/// The least seconds of a step, in each of the flows. They take turns, so that a slow spell of the
/// machine falls on all.
std::array<double, 3> step_seconds(int vesicles) {
  constexpr double span = 0.5 / rate;
  const double side = std::sqrt(vesicles * Material().area() / 0.2);
  const auto config = [&](const std::string& flow) {
    return fmt::format(
        "{{vesicles: [{{fill: {{count: {0}, seed: 1, box: [-{1}, -{1}, {1}, {1}]}}}}],"
        " flow: {{{2}}}, time: {{end: 1, tolerance: 1e-3}}}}",
        vesicles, side / 2, flow);
  };
  const std::array flows{
      fmt::format("type: shear, rate: {}", rate),
      fmt::format("type: periodic_cell, cell: [{0}, {0}], shear_rate: {1}", side, rate),
      fmt::format("type: periodic_channel, length: {0}, width: {0}, wall_speeds: [-{1}, {1}]", side,
                  rate * side / 2)};
  std::vector<std::unique_ptr<Runner>> runners;
  std::vector<State> developed;
  for (const std::string& flow : flows) {
    runners.push_back(std::make_unique<Runner>(config(flow), Settings{}));
    runners.back()->advance(2 * span);
    developed.push_back(runners.back()->state);
  }
  std::array least{1e30, 1e30, 1e30};
  for (int round = 0; round < std::max(2, 5000 / vesicles); ++round) {
    for (std::size_t k = 0; k < flows.size(); ++k) {
      runners[k]->state = developed[k];
      const double seconds = runners[k]->advance(span);
      least.at(k) = std::min(least.at(k), seconds / double(runners[k]->state.counters.steps -
                                                           developed[k].counters.steps));
    }
  }
  return least;
}

void steps() {
  fmt::print("{:>8} {:>16} {:>20} {:>20}\n", "vesicles", "unbounded, ms", "bulk shear",
             "between plates");
  for (const int vesicles : {100, 1000, 10'000}) {
    const auto [free, bulk, plates] = step_seconds(vesicles);
    fmt::print("{:>8} {:>16.1f} {:>12.1f} ({:.2f}x) {:>12.1f} ({:.2f}x)\n", vesicles, 1e3 * free,
               1e3 * bulk, bulk / free, 1e3 * plates, plates / free);
  }
}

void blood() {
  const auto time = [](const char* name, const char* type, const Settings& settings) {
    const RunConfig config(Section::parse(
        fmt::format(
            "{{fluid: {{viscosity: 1.2e-3}}, vesicles: [{{fill: {{area_fraction: 0.4, seed: 1}}}}],"
            " vesicle: {{perimeter: 20, bending_rigidity: 0.1, viscosity_contrast: 5}},"
            " flow: {{type: {}, length: 80, width: 30, flow_rate: 30000}},"
            " time: {{end: 0.5, save_every: 0.005}}}}",
            type),
        "benchmark", settings));
    fmt::print("{:<36} {:.1f} s\n", name, seconds_of([&] { Run(config).to_end(); }));
  };
  fmt::print("\nBlood at 40 %, in 80 by 30 µm at 1 mm/s, for 0.5 s\n");
  time("recycling channel, fast", "channel", {"time.order=2"});
  time("recycling channel, error control", "channel", {});
  time("periodic channel, error control", "periodic_channel", {});
}

}  // namespace
}  // namespace mlarm::bench

int main(int argc, char** argv) {
  using namespace mlarm::bench;
  return benchmark_main(argc, argv, [](const std::string& only) {
    if (only != "blood") steps();
    if (only != "steps") blood();
  });
}
