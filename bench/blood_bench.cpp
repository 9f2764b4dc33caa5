// The speed of red cells in a tube and in crowds, at a tolerance of 1e-2 and on one thread, in the
// units U of surface_bench. Each error is the greatest share of the contract's bound.
//
// Usage: blood_bench [tube] [fill] [shear] [scale] [errors]. By default it runs the first four.
// With `errors` the tube and the shear are run again at a quarter of the tolerance, which is slow.

#include <set>

#include "bench/surface_timing.hpp"
#include "support/profile.hpp"

namespace mlarm::space {
namespace {

constexpr const char* tube_config =
    "{dimension: 3, red_cells: [{}], time: {end: 0.1, tolerance: 1e-2}, "
    "flow: {type: periodic_tube, radius: 4, length: 24, flow_rate: 50265}}";

/// To a strain of 3.
RunConfig crowd_of(int count, double fraction) {
  return config_of(
      fmt::format("{{dimension: 3, red_cells: [{{fill: {{count: {0}}}}}], time: {{end: 0.006, "
                  "tolerance: 1e-2}}, "
                  "flow: {{type: periodic_box, box: [{1}, {1}, {1}], shear_rate: 500}}}}",
                  count, std::cbrt(94.09 * count / fraction)));
}

struct Frame {
  std::vector<Snapshot> particles;
  double strain = 0;
  double seconds = 0;  ///< since the start
};

std::vector<Frame> frames_of(const RunConfig& config, int count) {
  const Progress clock("");
  Course course(config.problem, config.settings);
  std::vector<Frame> frames;
  for (int k = 1; k <= count; ++k) {
    const double time = config.settings.end * k / count;
    advance(course, time);
    frames.push_back(
        {course.stepper().at(time), course.stepper().strain_at(time), clock.seconds()});
  }
  return frames;
}

void print_error(RunConfig config, const std::vector<Frame>& frames) {
  const Accuracy accuracy(config.settings);
  config.settings.tolerance /= 4;
  const ThreadScope all(0);
  double worst = 0;
  for (auto own = frames.begin(); const Frame& tight : frames_of(config, int(frames.size()))) {
    double squares = 0;
    for (std::size_t i = 0; i < tight.particles.size(); ++i) {
      const Series& shape = tight.particles[i].shape;
      squares += std::pow(surface_distance(Projector(own->particles[i].shape), Projector(shape)) /
                              Moments(shape).radius(),
                          2);
    }
    worst = std::max(
        worst, std::sqrt(squares / double(tight.particles.size())) / accuracy.bound(own++->strain));
  }
  fmt::print("  its error is {:.2f}\n", worst);
}

void time_shear(double unit, bool with_error) {
  const RunConfig config = crowd_of(30, 0.3);
  std::vector<Frame> frames;
  {
    Profile profile;
    frames = frames_of(config, 3);
    fmt::print("{}", profile.report(3));
  }
  // The first units of strain are the cheapest, since the cells have not yet met.
  fmt::print("30 cells at 30 %, the third unit of strain: {:.1f} U\n",
             (frames[2].seconds - frames[1].seconds) / unit);
  {
    const ThreadScope two(2);
    fmt::print("  a second thread makes them {:.2f} times as fast\n",
               frames[2].seconds / frames_of(config, 3)[2].seconds);
  }
  if (with_error) print_error(config, frames);
}

/// Of the second to the fourth step.
double step_seconds(int count) {
  constexpr int steps = 3;
  const RunConfig config = crowd_of(count, 0.3);
  Course course(config.problem, config.settings);
  const auto step = [&] { advance(course, std::nextafter(course.stepper().time(), 1.0)); };
  step();
  const std::int64_t before = course.stepper().history.iterations;
  const double seconds = least_seconds(1,
                                       [&] {
                                         for (int k = 0; k < steps; ++k) step();
                                       }) /
                         steps;
  fmt::print("a step of {} cells: {:.2f} s, {} iterations; at most {} MB\n", count, seconds,
             (course.stepper().history.iterations - before) / steps, peak_megabytes());
  return seconds;
}

void run_bench(std::set<std::string> words) {
  const bool with_errors = words.erase("errors") > 0;
  const auto wants = [&](const char* word) { return words.empty() || words.contains(word); };
  static_cast<void>(std::setvbuf(stdout, nullptr, _IOLBF, 0));
  set_thread_count(1);
  const double unit = unit_seconds();
  fmt::print("U = {:.2f} s, with vectors of {} bytes\n", unit, vector_bytes());
  if (wants("tube")) {
    const std::vector<Frame> frames = frames_of(config_of(tube_config), 10);
    fmt::print("a cell in a tube: {:.1f} U\n", frames.back().seconds / unit);
    if (with_errors) print_error(config_of(tube_config), frames);
  }
  if (wants("fill"))
    fmt::print("a fill of 40 cells to 45 %: {:.1f} U\n",
               least_seconds(1, [] { crowd_of(40, 0.45); }) / unit);
  if (wants("shear")) time_shear(unit, with_errors);
  if (!wants("scale")) return;
  const double few = step_seconds(100);
  fmt::print("  that is {:.1f} times as long\n", step_seconds(1000) / few);
}

}  // namespace
}  // namespace mlarm::space

int main(int argc, char** argv) try {
  mlarm::space::run_bench({argv + 1, argv + argc});
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
