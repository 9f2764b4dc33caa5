// The direct and the multipole sum against the number of points, with the latter's error.

#include <benchmark/benchmark.h>

#include "geometry/fourier.hpp"
#include "geometry/shapes.hpp"
#include "stokes/multipole_sum.hpp"
#include "support/parallel.hpp"
#include "support/random.hpp"

namespace mlarm {
namespace {

constexpr Index body_points = 32;

/// `side`² vesicles at 25 % area fraction, with the force of a uniform tension.
Dipoles lattice(Index side) {
  Random random(1);
  const Curve shape = ellipse(1, 0.65, body_points);
  std::vector<Curve> curves;
  std::vector<VectorField> slopes;
  for (Index row = 0; row < side; ++row) {
    for (Index column = 0; column < side; ++column) {
      curves.emplace_back(shape * std::polar(1.0, random.angle()) +
                          0.47 * Complex(double(column), double(row)));
      slopes.push_back(derivative(curves.back()));
    }
  }
  return to_dipoles(joined(curves), joined(slopes), single_layer(joined(slopes), 1));
}

void time_sum(benchmark::State& timer, const InteractionSum& sum) {
  const Dipoles sources = lattice(timer.range(0));
  VectorField velocity;
  while (timer.KeepRunning()) velocity = sum.velocity(sources, sources.position, body_points);
  const VectorField exact = DirectSum().velocity(sources, sources.position, body_points);
  timer.counters["points"] = double(exact.size());
  timer.counters["digits"] =
      -std::log10(1e-16 + magnitude(velocity - exact).maxCoeff() / magnitude(exact).maxCoeff());
}

void add(const char* name, const InteractionSum& sum) {
  benchmark::RegisterBenchmark(name, [&sum](benchmark::State& timer) { time_sum(timer, sum); })
      ->Arg(6)
      ->Arg(9)
      ->Arg(12)
      ->Arg(30)
      ->Unit(benchmark::kMillisecond);
}

}  // namespace
}  // namespace mlarm

int main(int argc, char** argv) {
  using namespace mlarm;
  benchmark::Initialize(&argc, argv);
  set_thread_count(1);
  const DirectSum single(Precision::float32);
  const DirectSum full;
  const MultipoleSum loose(1e-5);
  const MultipoleSum tight(1e-8);
  add("direct_float32", single);
  add("multipole_1e-5", loose);
  add("direct_float64", full);
  add("multipole_1e-8", tight);
  benchmark::RunSpecifiedBenchmarks();
}
