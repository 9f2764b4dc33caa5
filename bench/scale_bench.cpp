// How a step of the `fast` model grows, on one thread: with the vesicles, in Taylor–Green flow at
// 20 % of the area, and with the pillars of a device.
// Usage: scale_bench [vesicles | pillars]

#include <fmt/core.h>
#include <sys/resource.h>

#include "bench/course.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm::bench {
namespace {

constexpr double step = 1e-4;

struct Cost {
  double seconds;
  double megabytes;
};

/// The memory is the process's peak so far, set-up included, so sizes must come in rising order.
Cost taylor_green(int vesicles) {
  constexpr int developing_steps = 60;
  constexpr int timed_steps = 40;
  const double side = std::sqrt(vesicles * Material().area() / 0.2);
  Runner runner(
      fmt::format("{{vesicles: [{{fill: {{count: {}, seed: 1, box: [0, 0, {}, {}]}}}}],"
                  " flow: {{type: taylor_green, speed: 100, cell: 2}}, time: {{end: 1}}}}",
                  vesicles, side, side),
      {});
  runner.run(developing_steps, step);
  const Counters before = runner.state.counters;
  std::vector<double> least(timed_steps, 1e30);
  const State developed = runner.state;
  for (int round = 0; round < 3; ++round) {
    runner.state = developed;
    for (double& seconds : least) seconds = std::min(seconds, runner.run(1, step));
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  const Cost cost{ScalarField::Map(least.data(), timed_steps).mean(),
                  double(usage.ru_maxrss) / 1024};
  fmt::print("{:>6} vesicles: {:>7.1f} ms a step, {:.2f} sweeps, {:>4.0f} MB\n", vesicles,
             1e3 * cost.seconds,
             double(runner.state.counters.iterations - before.iterations) / timed_steps,
             cost.megabytes);
  return cost;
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
    if (only != "pillars") {
      const Cost small = taylor_green(1000);
      const Cost large = taylor_green(10'000);
      fmt::print("ten times the vesicles: {:.1f} times the time, {:.1f} times the memory\n",
                 large.seconds / small.seconds, large.megabytes / small.megabytes);
    }
    if (only != "vesicles") pillars(10);
  } catch (const std::exception& error) {
    fmt::print(stderr, "scale_bench: {}\n", error.what());
    return 1;
  }
}
