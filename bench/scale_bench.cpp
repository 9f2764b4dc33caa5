// How a step of the `fast` model grows, on one thread: with the vesicles, in Taylor–Green flow at
// 20 % of the area, and with the pillars of a device.
// Usage: scale_bench [vesicles | pillars]

#include <fmt/format.h>
#include <sys/resource.h>

#include "bench/course.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm::bench {
namespace {

constexpr double step = 1e-4;

class TaylorGreen {
 public:
  /// The memory is the process's peak so far, set-up included, so sizes must come in rising order.
  explicit TaylorGreen(int vesicles)
      : runner_(
            fmt::format("{{vesicles: [{{fill: {{count: {0}, seed: 1, box: [0, 0, {1}, {1}]}}}}],"
                        " flow: {{type: taylor_green, speed: 100, cell: 2}}, time: {{end: 1}}}}",
                        vesicles, std::sqrt(vesicles * Material().area() / 0.2)),
            {}) {
    constexpr int developing_steps = 50;
    runner_.run(developing_steps, step);
    developed_ = runner_.state;
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    megabytes = double(usage.ru_maxrss) / 1024;
  }

  /// Takes the same steps again, and keeps the least time of each.
  void time_round() {
    runner_.state = developed_;
    for (double& seconds : least_) seconds = std::min(seconds, runner_.run(1, step));
  }

  double milliseconds() const { return 1e3 * least_.mean(); }

  double megabytes = 0;

 private:
  Runner runner_;
  State developed_;
  ScalarField least_ = ScalarField::Constant(10, 1e30);
};

void vesicles() {
  std::array sizes{std::make_unique<TaylorGreen>(1000), std::make_unique<TaylorGreen>(10'000)};
  for (int round = 0; round < 8; ++round) {  // in turn, so that a slow spell falls on both
    for (const auto& size : sizes) size->time_round();
  }
  const auto& [small, large] = sizes;
  fmt::print(
      "1,000 vesicles: {:.1f} ms a step, {:.0f} MB\n10,000 vesicles: {:.1f} ms a step, {:.0f} MB\n",
      small->milliseconds(), small->megabytes, large->milliseconds(), large->megabytes);
  fmt::print("ten times the vesicles: {:.1f} times the time, {:.1f} times the memory\n",
             large->milliseconds() / small->milliseconds(), large->megabytes / small->megabytes);
}

/// A square array of pillars in a turning drum, with vesicles in 10 % of the fluid.
void pillars(int side) {
  constexpr int timed_steps = 40;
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
        Settings());
  });
  runner->run(timed_steps, step);
  Profile profile;
  runner->run(timed_steps, step);
  fmt::print("\n{} pillars, {} vesicles: {:.1f} s to set up\n{}", side * side,
             runner->state.shapes.size(), set_up, profile.report(timed_steps));
}

}  // namespace
}  // namespace mlarm::bench

int main(int argc, char** argv) {
  using namespace mlarm::bench;
  try {
    const std::string only = argc > 1 ? argv[1] : "";
    mlarm::set_thread_count(1);
    if (only != "pillars") vesicles();
    if (only != "vesicles") pillars(10);
  } catch (const std::exception& error) {
    fmt::print(stderr, "scale_bench: {}\n", error.what());
    return 1;
  }
}
