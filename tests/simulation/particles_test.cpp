#include <gtest/gtest.h>

#include <mlarm/mlarm.hpp>

#include "support/random.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

/// A heavy body, a light drop, two sticking vesicles and a tracer in a drum, in a frame that is
/// scaled, turned by `turn` and moved to `origin`.
Problem mixture(Complex turn, Complex origin) {
  const double size = magnitude(turn);
  Problem problem{.flow = walled_device({{circle(origin, size, 64), 20}})};
  const auto add = [&](const ParticleKind& kind, Complex place, const Properties& properties) {
    const Particle particle(kind, ellipse_outline(0.15 * size, 0.1 * size), properties);
    problem.particles.push_back(particle.placed(origin + place * turn, std::arg(turn)));
  };
  add(rigid_bodies(), {0.5, 0}, {{"excess_density", 300 / (size * size)}});
  add(drops(), {0, 0.5},
      {{"surface_tension", 40 * size}, {"excess_density", -300 / (size * size)}});
  for (const double y : {-0.2, -0.42})
    problem.add_ellipse(origin + Complex{-0.2, y} * turn, std::arg(turn),
                        {size, 0.8, std::pow(size, 3), 2});
  problem.tracers = Eigen::ArrayXcd::Constant(1, origin + 0.2 * turn);
  problem.gravity = Complex{0, -10} * turn;
  problem.adhesion = {50, 0.05 * size};
  return problem;
}

TEST(Particles, MoveTheSameInAnyFrameAndUnits) {
  const RunSettings settings{.end = 0.02, .tolerance = 1e-5};
  mlarm::Run plain(mixture(1, 0), settings);
  plain.to_end();
  Random random(8);
  const Complex turn = std::polar(random.uniform(5, 50), random.angle());
  const Complex origin{random.uniform(-90, 90), random.uniform(-90, 90)};
  mlarm::Run moved(mixture(turn, origin), settings);
  moved.to_end();
  for (std::size_t i = 0; i < 4; ++i)
    EXPECT_LT(curve_distance((moved.state().shapes[i] - origin) / turn, plain.state().shapes[i]),
              1e-5);
  EXPECT_LT(magnitude((moved.state().tracers[0] - origin) / turn - plain.state().tracers[0]), 1e-5);
  EXPECT_GT(magnitude(centroid(plain.state().shapes[2]) - 0.5 * std::polar(1.0, 0.4)), 0.05);
}

TEST(Particles, AProgramsRunResumesOnlyWithTheSameOnes) {
  const TemporaryFolder scratch;
  const Path file = scratch.write("unused", "").parent_path() / "run.h5";
  const auto go = [&](const Problem& problem, double end) {
    mlarm::Run run(problem, {.end = end, .save_every = 1e-3});
    Recorder recorder(file, Recorder::IfExists::resume);
    run.watch(recorder);
    run.to_end();
  };
  go(mixture(1, 0), 1e-3);
  go(mixture(1, 0), 2e-3);
  EXPECT_EQ(RunReader(file).particles()[1].values[0], 40);
  EXPECT_EQ(RunReader(file).times().size(), 3);
  Problem other = mixture(1, 0);
  other.particles[0] = other.particles[0].placed({0.6, 0});
  EXPECT_THROW(go(other, 3e-3), InputError);
  other = mixture(1, 0);
  other.gravity *= 2;
  EXPECT_THROW(go(other, 3e-3), InputError);
}

}  // namespace
}  // namespace mlarm
