// The speed of runs in three dimensions, in units of U: the time of 10⁹ Stokeslet pairs in the
// direct sum, in double precision and on one thread. Each error is the greatest share of the
// contract's bound.
//
// Usage: surface_bench [euler | network]. With `euler` it also times that baseline, which takes
// some minutes. With `network` it compares runs that have the shipped model with those that have
// none.

#include "bench/surface_timing.hpp"
#include "inference/operators/surface_refiner.hpp"
#include "space/surface/shapes.hpp"

namespace mlarm::space {
namespace {

constexpr const char* capsule_config =
    "{dimension: 3, capsules: [{radius: 1, law: neo_hookean, shear_modulus: 1.6666667, "
    "bending_rigidity: 0.016666667}], flow: {type: shear, rate: 1}, time: {end: 10}}";
constexpr const char* cell_config =
    "{dimension: 3, fluid: {viscosity: 0.03}, red_cells: [{axis: [0, 1, 0], inner_viscosity: "
    "0.01}], "
    "flow: {type: shear, rate: 100}, time: {end: 0.2}}";
constexpr int frames = 20;

using Shapes = std::vector<Series>;  ///< at each frame after the start

Shapes shapes_of_run(const RunConfig& config) {
  Course course(config.problem, config.settings);
  Shapes shapes;
  constexpr int between = 5;  // a run makes 100 frames by default
  for (int k = 1; k <= between * frames; ++k) {
    const double time = config.settings.end * k / (between * frames);
    advance(course, time);
    const Snapshot now = course.run.at(time)[0];
    if (k % between == 0) shapes.push_back(now.surface());
  }
  return shapes;
}

/// Euler's steps at one degree, with the same layers, forces, turned factors and guesses. It ends
/// early if they are unstable.
Shapes euler_run(const RunConfig& config, Index degree, int steps_per_frame, int wanted_frames) {
  const Accuracy accuracy(config.settings);
  const double step = config.settings.end / frames / steps_per_frame;
  std::vector<Track> tracks{
      Track(Body(config.problem.particles[0], config.problem.viscosity, degree), 1)};
  const Body& body = *tracks[0].body;
  Series shape = body.start;
  std::vector<Eigen::VectorXd> unknowns{tracks[0].unknowns.col(0)};
  FactorAge age;
  Shapes shapes;
  for (int k = 1; k <= wanted_frames * steps_per_frame; ++k) {
    StepPoint point{shape, shape, 0, config.problem.flow.gradient_at(0)};
    point.quadrature = {degree, accuracy.plain_sum, accuracy.layers};
    std::vector<std::unique_ptr<Equations>> equations;
    const Equations& own = *equations.emplace_back(Equations::of(body, point));
    CoupledStep moment(std::move(equations));
    const double tolerance = 0.3 * accuracy.bound(0) * config.problem.driving_rate();
    if (!moment.solve(unknowns, tolerance, 0, tracks, age)) break;
    shape = body.settled(shape + step * own.motion(unknowns[0]).velocity);
    if (!(size_from(shape, degree - 1) < 0.03)) break;
    if (k % steps_per_frame == 0) shapes.emplace_back(body.radius * shape);
  }
  return shapes;
}

double error_of(const Shapes& shapes, const Shapes& converged, const RunConfig& config) {
  double worst = 0;
  for (std::size_t k = 0; k < shapes.size(); ++k) {
    const double strain = config.problem.gradient_met(Vector::Zero(), 0) *
                          config.problem.flow.rate.at(0) * config.settings.end * double(k + 1) /
                          frames;
    const double bound = Accuracy(config.settings).bound(strain) * Moments(converged[k]).radius();
    worst =
        std::max(worst, surface_distance(Projector(shapes[k]), Projector(converged[k])) / bound);
  }
  return worst;
}

/// The time at the loosest tolerance that errs no more than this.
double seconds_at_error(const RunConfig& config, const Shapes& converged, double error) {
  RunConfig looser = config;
  for (RunConfig next = config; next.settings.tolerance < 1e-2; looser = next) {
    next.settings.tolerance *= 1.25;
    if (error_of(shapes_of_run(next), converged, config) > error) break;
  }
  return least_seconds(3, [&] { shapes_of_run(looser); });
}

/// The baseline gets the least degree and the longest step that keep the contract.
void compare_with_euler(const RunConfig& config, const Shapes& converged, double seconds) {
  RunConfig fixed = config;
  fixed.settings.fixed_degree = 13;
  while (error_of(shapes_of_run(fixed), converged, config) > 1) *fixed.settings.fixed_degree += 2;
  const Index degree = *fixed.settings.fixed_degree;
  for (int steps = 50; steps < 10'000; steps += steps / 4) {
    constexpr std::size_t trial = 2;  // frames; most steps that are too long fail within them
    Shapes shapes = euler_run(config, degree, steps, trial);
    if (shapes.size() < trial || error_of(shapes, converged, config) > 1) continue;
    const double euler =
        least_seconds(1, [&] { shapes = euler_run(config, degree, steps, frames); });
    const double error = error_of(shapes, converged, config);
    if (shapes.size() < frames || error > 1) continue;
    return fmt::print(
        "  Euler at degree {}, {} steps: {:.1f} s, error {:.2f}; {:.1f} times as long, and {:.1f} "
        "times at equal error\n",
        degree, steps * frames, euler, error, euler / seconds,
        euler / seconds_at_error(config, converged, error));
  }
  fmt::print("  Euler at degree {} does not keep the contract\n", degree);
}

/// The peak is that of `multiply` on operands in the first cache.
void print_share_of_peak() {
  constexpr Index side = 48;
  constexpr int products = 2000;
  Buffer<float> tile(2 * side * side, 0);
  const double peak = 2.0 * products * side * side * side / least_seconds(20, [&] {
                        for (int k = 0; k < products; ++k)
                          multiply<float>({side, side, side}, {tile.data(), side},
                                          {tile.data(), side}, {&tile[side * side], side});
                      });
  constexpr Index degree = 15;
  const Series shape = with_degree(biconcave(), degree) / 3;
  const double seconds = least_seconds(50, [&] {
    LayerRows::on_surface(shape, degree, SecondKernel::double_layer, Precision::float32);
  });
  // For each target: the exchanges, Legendre's sums, Fourier's sums, and the kernels.
  const double n = degree + 1;
  const double operations =
      15 * 2.0 / 3 * n * n * n + 18 * n * n * n + 21 * n * (n / 2) * (2 * n - 1) + 2 * n * n * 45;
  const double speed = 2 * operations * 2 * n * n / seconds;
  fmt::print(
      "the layers at degree {}: {:.1f} ms, {:.0f} of {:.0f} GFLOP/s, which is {:.0f} % of the "
      "peak\n",
      degree, 1e3 * seconds, speed / 1e9, peak / 1e9, 100 * speed / peak);
}

/// Errors jump about with the tolerance. The baseline gets the fastest of many tolerances that errs
/// no more than the run with the network.
void compare_with_network(const char* name, const RunConfig& config) {
  RunConfig other = config;
  other.settings.fixed_degree = 35;
  other.settings.tolerance /= 5;
  set_thread_count(0);
  const Shapes converged = shapes_of_run(other);
  set_thread_count(1);
  const auto measured = [&](const RunConfig& own, int repeats) {
    Shapes shapes;
    const double seconds = least_seconds(repeats, [&] { shapes = shapes_of_run(own); });
    return std::pair(seconds, error_of(shapes, converged, config));
  };
  other = config;
  other.settings.refiner = surface_refiner(Model(ModelFolder(*config.model), false));
  const auto [seconds, error] = measured(other, 3);
  const auto [exact_seconds, exact_error] = measured(config, 3);
  double at_equal_error = std::numeric_limits<double>::infinity();
  other = config;
  for (int k = 5; k >= -8 && (k >= 0 || std::isinf(at_equal_error)); --k) {
    other.settings.tolerance = config.settings.tolerance * std::pow(1.25, k);
    if (const auto own = measured(other, 1); own.second <= error)
      at_equal_error = std::min({at_equal_error, own.first, measured(other, 1).first});
  }
  fmt::print(
      "{}: {:.2f} s, error {:.2f}; without the network {:.2f} times as long, error {:.2f}; {:.2f} "
      "times at equal error\n",
      name, seconds, error, exact_seconds / seconds, exact_error, at_equal_error / seconds);
  static_cast<void>(std::fflush(stdout));
}

void run_network_bench() {
  compare_with_network("red cell", config_of(cell_config));
  compare_with_network("without membrane viscosity",
                       config_of(cell_config, {"red_cells.0.membrane_viscosity=0"}));
  compare_with_network("tumbling askew in plasma",
                       config_of("{dimension: 3, red_cells: [{axis: [1, 2, 1]}], flow: {type: "
                                 "shear, rate: 100}, time: {strain: 10}}"));
  compare_with_network("in tweezers", config_of("{dimension: 3, red_cells: [{pull: {force: 40}}], "
                                                "flow: {type: quiescent}, time: {end: 0.3}}"));
  compare_with_network(
      "flat capsule",
      config_of("{dimension: 3, capsules: [{semi_axes: [1.4, 1.3, 0.55], axis: [0, 1, 0], "
                "shear_modulus: 1.2, dilation_ratio: 50, bending_rigidity: 0.008}], flow: {type: "
                "shear, rate: 1}, time: {end: 8, tolerance: 5e-4}}"));
}

void run_bench(bool with_euler) {
  struct Case {
    const char* name;
    RunConfig config;
    Shapes shapes = {};
    double seconds = 0;
    double units = 0;
  };
  std::vector<Case> cases{{"neo-Hookean capsule", config_of(capsule_config)},
                          {"red cell", config_of(cell_config)},
                          {"red cell without membrane viscosity",
                           config_of(cell_config, {"red_cells.0.membrane_viscosity=0"})}};
  set_thread_count(1);
  fmt::print("U = {:.2f} s, with vectors of {} bytes\n", unit_seconds(), vector_bytes());
  print_share_of_peak();
  for (Case& each : cases) {
    each.seconds = least_seconds(3, [&] { each.shapes = shapes_of_run(each.config); });
    each.units = each.seconds / unit_seconds();
  }
  const std::int64_t megabytes = peak_megabytes();
  set_thread_count(2);
  fmt::print("at most {} MB; a second thread makes the red cell {:.2f} times as fast\n", megabytes,
             cases[1].seconds / least_seconds(3, [&] { shapes_of_run(cases[1].config); }));
  for (const Case& each : cases) {
    RunConfig tight = each.config;
    tight.settings.tolerance /= 5;
    set_thread_count(2);
    const Shapes converged = shapes_of_run(tight);
    set_thread_count(1);
    fmt::print("{}: {:.3f} s, {:.2f} U, error {:.2f}\n", each.name, each.seconds, each.units,
               error_of(each.shapes, converged, each.config));
    if (with_euler && &each != cases.data())
      compare_with_euler(each.config, converged, each.seconds);
    static_cast<void>(std::fflush(stdout));
  }
}

}  // namespace
}  // namespace mlarm::space

int main(int argc, char** argv) try {
  const std::string_view word = argc > 1 ? argv[1] : "";
  word == "network" ? mlarm::space::run_network_bench() : mlarm::space::run_bench(word == "euler");
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
