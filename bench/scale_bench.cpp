// How the cost grows, on one thread: with the vesicles, in Taylor–Green flow at 20 % of the area,
// and with the pillars of a device. It times error control, or with `fast` that model at step 1e-4.
// Usage: scale_bench [vesicles | pillars] [fast]

#include <fmt/format.h>
#include <sys/resource.h>

#include "bench/course.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm::bench {
namespace {

constexpr double span = 4e-3;  // of the time that is timed

class TaylorGreen {
 public:
  /// The memory is the process's peak so far, set-up included, so sizes must come in rising order.
  TaylorGreen(int vesicles, const Settings& scheme)
      : runner_(
            fmt::format("{{vesicles: [{{fill: {{count: {0}, seed: 1, box: [0, 0, {1}, {1}]}}}}],"
                        " flow: {{type: taylor_green, speed: 100, cell: 2}}, time: {{end: 1}}}}",
                        vesicles, std::sqrt(vesicles * Material().area() / 0.2)),
            scheme) {
    runner_.advance(2 * span);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    megabytes = double(usage.ru_maxrss) / 1024;
    developed_ = runner_.state;
  }

  /// Takes the same steps again, and keeps the least time. With error control the last step reaches
  /// past the span, and that counts.
  void time_round() {
    runner_.state = developed_;
    const double taken = runner_.advance(span);
    const std::vector<double>& times = runner_.state.history.times;
    const double share = times.empty() ? 1 : span / (times[0] - developed_.history.times[0]);
    seconds = std::min(seconds, taken * share);
  }

  double seconds = 1e30;
  double megabytes = 0;

 private:
  Runner runner_;
  State developed_;
};

void vesicles(const Settings& scheme) {
  std::array sizes{std::make_unique<TaylorGreen>(1000, scheme),
                   std::make_unique<TaylorGreen>(10'000, scheme)};
  for (int round = 0; round < 4; ++round) {  // in turn, so that a slow spell falls on both
    for (const auto& size : sizes) size->time_round();
  }
  const auto& [small, large] = sizes;
  fmt::print(
      "For t = {}\n1,000 vesicles: {:.2f} s, {:.0f} MB\n10,000 vesicles: {:.2f} s, {:.0f} MB\n",
      span, small->seconds, small->megabytes, large->seconds, large->megabytes);
  fmt::print("ten times the vesicles: {:.1f} times the time, {:.1f} times the memory\n",
             large->seconds / small->seconds, large->megabytes / small->megabytes);
}

/// A square array of pillars in a turning drum, with vesicles in 10 % of the fluid.
/// Returns the seconds of its set-up.
double pillars(int side, const Settings& scheme) {
  constexpr double pitch = 1.2;
  const double radius = 0.75 * pitch * side;
  std::string walls =
      fmt::format("{{circle: {{radius: {}}}, angular_velocity: {}}}", radius, 50 / radius);
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column) {
      walls += fmt::format(", {{circle: {{center: [{}, {}], radius: 0.3}}}}",
                           pitch * (column - (side - 1) / 2.0), pitch * (row - (side - 1) / 2.0));
    }
  }
  std::optional<Runner> runner;
  const double set_up = seconds_of([&] {
    runner.emplace(
        "{vesicles: [{fill: {area_fraction: 0.1, seed: 1}}], time: {end: 1},"
        " flow: {type: walls, walls: [" +
            walls + "]}}",
        scheme);
  });
  runner->advance(span);
  const std::int64_t before = runner->state.counters.steps;
  Profile profile;
  runner->advance(span);
  const auto timed_steps = double(runner->state.counters.steps - before);
  fmt::print("\n{} pillars, {} vesicles: {:.1f} s to set up\n{}", side * side,
             runner->state.shapes.size(), set_up, profile.report(timed_steps));
  return set_up;
}

}  // namespace
}  // namespace mlarm::bench

int main(int argc, char** argv) {
  using namespace mlarm::bench;
  return benchmark_main(argc, argv, [&](const std::string& only) {
    const bool fast = std::string(argv[argc - 1]) == "fast";
    const Settings scheme{fast ? "time.step=1e-4" : "time.tolerance=1e-3"};
    if (only != "pillars") vesicles(scheme);
    if (only == "vesicles") return;
    const double few = pillars(10, scheme);
    fmt::print("four times the pillars: {:.1f} times the set-up\n", pillars(20, scheme) / few);
  });
}
