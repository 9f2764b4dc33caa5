// Error control at its default tolerance, against `fast` at step 1e-4: the time of each, and its
// error. With `blocks` it compares learned and exact blocks instead. With `tolerances` it prints
// the crowd's error for each tolerance, as CSV. Usage: control_bench [cell | crowd | viscous |
// blocks | tolerances]

#include <fmt/format.h>

#include "bench/course.hpp"
#include "geometry/curve_distance.hpp"
#include "support/parallel.hpp"

namespace mlarm::bench {
namespace {

constexpr double fast_step = 1e-4;

/// One way to solve a problem, and the least time that each part of its run has taken.
struct Entry {
  std::string name;
  Settings settings;
  int threads = 1;
  ScalarField least = {};

  void advance(Runner& runner, Index part, double span) {
    set_thread_count(threads);
    least[part] = std::min(least[part], runner.advance(span));
  }
};

/// The entries take turns, part by part, so that a slow spell of the machine falls on all.
void race(std::vector<Entry>& entries, const std::string& config, const std::vector<Curve>& start,
          int rounds, Index parts, double span) {
  for (Entry& entry : entries) entry.least.setConstant(parts, 1e30);
  for (int round = 0; round < rounds; ++round) {
    std::vector<std::unique_ptr<Runner>> runners;
    runners.reserve(entries.size());
    for (const Entry& entry : entries)
      runners.push_back(std::make_unique<Runner>(config, entry.settings, start));
    for (Index part = 0; part < parts; ++part) {
      for (std::size_t k = 0; k < entries.size(); ++k) entries[k].advance(*runners[k], part, span);
    }
  }
}

std::vector<Curve> shapes_after(double span, const std::string& config, const Settings& settings,
                                const std::vector<Curve>& start) {
  set_thread_count(0);
  Runner runner(config, settings, start);
  runner.advance(span);
  return runner.state.shapes;
}

double rms_distance(const std::vector<Curve>& a, const std::vector<Curve>& b, bool of_centroids) {
  double squares = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    squares += of_centroids ? std::norm(centroid(a[i]) - centroid(b[i]))
                            : std::pow(curve_distance(a[i], b[i]), 2);
  }
  return std::sqrt(squares / double(a.size()));
}

/// The errors are those after the time `span`.
void report(const std::vector<Entry>& entries, const std::string& config,
            const std::vector<Curve>& start, double span, const Settings& converged) {
  const std::vector<Curve> end = shapes_after(span, config, converged, start);
  fmt::print("{:<22} {:>9} {:>14} {:>15} {:>15}\n", "", "seconds", "times as fast",
             "centroid error", "membrane error");
  for (const Entry& entry : entries) {
    const std::vector<Curve> shapes = shapes_after(span, config, entry.settings, start);
    fmt::print("{:<22} {:>9.4f} {:>14.2f} {:>15.1e} {:>15.1e}\n", entry.name, entry.least.sum(),
               entries[0].least.sum() / entry.least.sum(), rms_distance(shapes, end, true),
               rms_distance(shapes, end, false));
  }
}

void cell() {
  const std::string config =
      "{vesicles: [{center: [0, 0]}], flow: {type: shear, rate: 946.672}, time: {end: 1}}";
  std::vector<Entry> entries{{"fast", {fmt::format("time.step={}", fast_step)}},
                             {"default", {"time.tolerance=1e-4"}},
                             {"exact blocks", {"time.tolerance=1e-4", "solver=implicit"}}};
  race(entries, config, {}, 20, 10, 0.002);
  fmt::print("\nOne vesicle in shear, to t = 0.02\n");
  report(entries, config, {}, 0.02, {"time.tolerance=1e-7"});
}

struct Crowd {
  explicit Crowd(double contrast)
      : config(fmt::format("{{vesicle: {{viscosity_contrast: {}}}, time: {{end: 1}}, {}}}",
                           contrast, couette_crowd(81))),
        developed(shapes_after(4 * pi / 100, config, {"time.tolerance=1e-3"}, {})) {}

  static constexpr double compared_span = 0.01;

  std::string config;
  std::vector<Curve> developed;  ///< after two turns
};

void crowd(double contrast) {
  const auto [config, start] = Crowd(contrast);
  std::vector<Entry> entries{{"fast", {fmt::format("time.step={}", fast_step)}},
                             {"default", {"time.tolerance=1e-3"}},
                             {"exact blocks", {"time.tolerance=1e-3", "solver=implicit"}},
                             {"default, two threads", {"time.tolerance=1e-3"}, 2}};
  race(entries, config, start, 3, 20, 0.01);
  fmt::print("\n81 vesicles of contrast {}, timed for t = 0.2; errors after t = 0.01\n", contrast);
  report(entries, config, start, Crowd::compared_span, {"time.tolerance=1e-5"});
}

/// Exact against learned blocks, at the same tolerance.
void compare_blocks(const std::string& name, const std::string& config,
                    const std::vector<Curve>& start, double tolerance, double span) {
  constexpr Index parts = 5;
  const std::string setting = fmt::format("time.tolerance={}", tolerance);
  std::vector<Entry> entries{{"exact blocks", {setting, "solver=implicit"}},
                             {"learned blocks", {setting, "model=block"}}};
  race(entries, config, start, start.empty() ? 5 : 2, parts, span / parts);
  fmt::print("\n{}, at tolerance {:g}\n", name, tolerance);
  report(
      entries, config, start, span,
      {fmt::format("time.tolerance={}", std::max(1e-7, tolerance / (start.empty() ? 100 : 10)))});
}

void blocks() {
  const auto cell_in = [](const std::string& flow) {
    return fmt::format(
        "{{vesicles: [{{center: [-0.7, 0.03], viscosity_contrast: 5}}], flow: {},"
        " time: {{end: 1}}}}",
        flow);
  };
  const std::string shear = cell_in("{type: shear, rate: 1000}");
  const std::string channel = "{type: channel, length: 3, width: 0.6, flow_rate: 100";
  for (const double tolerance : {1e-3, 1e-4, 1e-6})
    compare_blocks("One cell in shear", shear, {}, tolerance, 0.05);
  compare_blocks("One cell in a capillary", cell_in(channel + "}"), {}, 1e-4, 0.006);
  compare_blocks("One cell in a slit",
                 cell_in(channel + ", constriction: {width: 0.2, length: 0.25}}"), {}, 1e-4, 0.006);
  for (const double contrast : {1, 5}) {
    const auto [config, start] = Crowd(contrast);
    compare_blocks(fmt::format("81 vesicles of contrast {}", contrast), config, start, 1e-4,
                   Crowd::compared_span);
  }
}

void tolerances() {
  const auto [config, start] = Crowd(1);
  const std::vector<Curve> end =
      shapes_after(Crowd::compared_span, config, {"time.tolerance=1e-6"}, start);
  fmt::print("tolerance,seconds,error\n");
  set_thread_count(1);
  for (const double tolerance : {1e-2, 3e-3, 1e-3, 3e-4, 1e-4, 1e-5}) {
    Runner runner(config, {fmt::format("time.tolerance={}", tolerance)}, start);
    const double seconds = runner.advance(Crowd::compared_span);
    fmt::print("{:g},{:.3g},{:.3g}\n", tolerance, seconds,
               rms_distance(runner.state.shapes, end, false));
  }
}

}  // namespace
}  // namespace mlarm::bench

int main(int argc, char** argv) {
  using namespace mlarm::bench;
  return benchmark_main(argc, argv, [](const std::string& only) {
    if (only.empty() || only == "cell") cell();
    if (only.empty() || only == "crowd") crowd(1);
    if (only.empty() || only == "viscous") crowd(5);
    if (only == "blocks") blocks();
    if (only == "tolerances") tolerances();
  });
}
