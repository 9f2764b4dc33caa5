#include <gtest/gtest.h>

#include "inference/operators/fast_operators.hpp"
#include "inference/operators/paper_operators.hpp"
#include "tests/shapes.hpp"
#include "vesicle/membrane.hpp"

namespace mlarm {
namespace {

Model shipped(const std::string& name) {
  return {ModelFolder(Path(MLARM_SOURCE_DIR) / "models" / name), false};
}

Suspension one_vesicle(const Material& material = {}, double viscosity = 1) {
  Suspension suspension;
  suspension.viscosity = viscosity;
  suspension.materials = {material};
  return suspension;
}

Curve relaxed_vesicle(Random& random, Index points = 32) {
  return Material().restored(relax(random_vesicle(random, points), {}, 1, 3e-4, 6));
}

/// All that the operators say about one vesicle, as vector fields.
struct Answers {
  Answers(const VesicleOperators& operators, const Curve& shape, const VectorField& flow,
          double step) {
    StandIns stand_ins(1);
    const Responses responses = operators.respond({shape}, stand_ins);
    const MembraneStress stress = responses[0]->stress(flow);
    fields = {responses[0]->advect(flow), derivative(stress.resultant),
              derivative(shape, 2) * stress.tension,
              operators.relax({shape}, step, stand_ins)[0] - shape};
    exact = stand_ins[0] != 0;
  }

  std::vector<VectorField> fields;  ///< velocity, force per α, tension times x_αα, relaxation
  bool exact;
};

/// Moves, turns, mirrors, renumbers and rescales a problem, and expects the same of its answers.
template <typename Make>
void expect_invariance(const Make& make) {
  constexpr double length = 2e-5;
  constexpr double viscosity = 1e-3;
  constexpr double rigidity = 3e-19;
  const Suspension unit = one_vesicle();
  const Suspension scaled = one_vesicle({length, 0.65, rigidity}, viscosity);
  const double time = scaled.shortest_relaxation_time();
  const auto in_unit = make(unit, 1e-4);
  const auto in_scaled = make(scaled, 1e-4 * time);
  const std::vector<double> units{length / time, rigidity / (length * length), rigidity / length,
                                  length};
  for (int seed = 0; seed < 6; ++seed) {
    Random random(seed);
    const Curve shape = relaxed_vesicle(random);
    const VectorField flow = 20 * random_field(random, 32);
    const double shift = 2 * pi * double(random.bits() % 32) / 32;
    const Complex turn = std::polar(1.0, random.angle());
    const auto moved = [&](const VectorField& field) -> VectorField {
      const Spectrum spectrum = shifted(to_spectrum(field), shift);
      return to_values(seed % 2 == 0 ? spectrum : spectrum.conjugate()) * turn;
    };
    const Answers before(in_unit, shape, flow, 1e-4);
    const Answers after(in_scaled, (moved(shape) + Complex{9, 4}) * length, moved(flow) * units[0],
                        1e-4 * time);
    EXPECT_FALSE(before.exact);
    for (std::size_t k = 0; k < units.size(); ++k) {
      EXPECT_LT(largest(moved(before.fields[k]) - resample(after.fields[k], 32) / units[k]),
                1e-4 * largest(before.fields[k]))
          << k;
    }
  }
}

TEST(FastOperators, DoNotDependOnTheFrameOrTheUnits) {
  expect_invariance([](const Suspension& suspension, double /*step*/) {
    return FastOperators(shipped("fast"), suspension);
  });
}

TEST(PaperOperators, DoNotDependOnTheFrameOrTheUnits) {
  expect_invariance([](const Suspension& suspension, double step) {
    return PaperOperators(shipped("paper"), suspension, step);
  });
}

TEST(FastOperators, PassRigidMotionsAndExertNoTorque) {
  const Suspension suspension = one_vesicle();
  const FastOperators operators(shipped("fast"), suspension);
  Random random(1);
  const Curve shape = relaxed_vesicle(random);
  const VectorField rigid = Complex{300, -20} + Complex{0, 500} * shape;
  EXPECT_LT(largest(Answers(operators, shape, rigid, 1e-4).fields[0] - rigid), 1e-10);
  const VectorField force =
      Answers(operators, shape, 20 * random_field(random, 32), 1e-4).fields[1];
  EXPECT_LT(std::abs(cross(shape, force).mean()), 1e-13 * largest(force));
}

TEST(FastOperators, AreCloseToExactAtAnyStepAndResolution) {
  const Suspension suspension = one_vesicle();
  const FastOperators learned(shipped("fast"), suspension);
  const ExactOperators exact(suspension, 2);
  Random random(2);
  for (const Index points : {32, 64}) {
    for (const double step : {1e-7, 1e-5, 1e-4, 1e-3, 4e-3}) {
      const Curve shape = relaxed_vesicle(random, points);
      const VectorField flow = 500 * shape.imag().cast<Complex>();
      const Answers found(learned, shape, flow, step);
      const Answers expected(exact, shape, flow, step);
      EXPECT_FALSE(found.exact);
      // Waves above harmonic 15, of height 1e-5 here, are not predicted but decay at their own
      // rate.
      const double unseen = 1e-5 * std::min(1.0, step * std::pow(32 * pi, 3) / 4);
      for (const std::size_t k : {0, 2, 3}) {
        EXPECT_LT(largest(found.fields[k] - expected.fields[k]),
                  0.05 * largest(expected.fields[k]) + unseen)
            << "field " << k << ", step " << step << ", " << points << " points";
      }
    }
  }
}

TEST(FastOperators, AStrangeShapeTakesExactOperators) {
  const Suspension suspension = one_vesicle();
  const Curve unit = circle(0, 1, 128);
  const Curve star = resample_by_arclength(unit * (1 + 0.22 * unit.pow(5).real()), 64);
  const Curve shape = Material().restored(star / (2 * pi * magnitude(derivative(star)).mean()));
  const VectorField flow = shape.conjugate();
  const Answers found(FastOperators(shipped("fast"), suspension), shape, flow, 1e-5);
  EXPECT_TRUE(found.exact);
  EXPECT_EQ(largest(joined(found.fields) -
                    joined(Answers(ExactOperators(suspension, 2), shape, flow, 1e-5).fields)),
            0);
}

}  // namespace
}  // namespace mlarm
