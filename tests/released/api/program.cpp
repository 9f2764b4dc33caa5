// Derives from every interface of commit b52b705, fills its aggregates in their released order, and
// runs a simulation through all of them. Usage: program FOLDER

#include <cstdio>

#include "headers.hpp"

namespace released {
namespace {

using namespace mlarm;
using Fields = std::vector<VectorField>;

void expect(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(what);
}

struct OwnSum : InteractionSum {
  VectorField velocity(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                       Index body_points) const override {
    ++calls;
    return DirectSum(Precision::float64).velocity(sources, targets, body_points);
  }
  mutable int calls = 0;
};

struct OwnInPlaceSum : InPlaceSum {
  void velocity_into(const Dipoles& sources, const Eigen::ArrayXcd& targets, Index body_points,
                     VectorField& result) const override {
    inner.velocity_into(sources, targets, body_points, result);
  }
  OwnSum inner;
};

struct OwnResponse : Response {
  explicit OwnResponse(std::unique_ptr<Response> exact) : inner(std::move(exact)) {}
  VectorField advect(const VectorField& flow) const override { return inner->advect(flow); }
  MembraneStress stress(const VectorField& flow) const override {
    const MembraneStress exact = inner->stress(flow);
    return {exact.tension, exact.resultant, exact.double_layer};
  }
  std::unique_ptr<Response> inner;
};

/// Only what an operator must have.
struct OwnOperators : VesicleOperators {
  explicit OwnOperators(const Suspension& suspension) : exact(suspension, 2) {}
  Responses respond(const std::vector<Curve>& shapes, StandIns& stand_ins) const override {
    Responses responses = exact.respond(shapes, stand_ins);
    for (auto& each : responses) each = std::make_unique<OwnResponse>(std::move(each));
    return responses;
  }
  std::vector<Curve> relax(const std::vector<Curve>& shapes, double duration,
                           StandIns& stand_ins) const override {
    return exact.relax(shapes, duration, stand_ins);
  }
  ExactOperators exact;
};

struct OwnBatch : BatchResponse {
  void advect(const Fields& flow, Fields& velocity) const override {
    inner->advect(flow, velocity);
  }
  void stress(const Fields& flow, std::vector<ScalarField>& tension,
              Fields& resultants) const override {
    inner->stress(flow, tension, resultants);
  }
  std::unique_ptr<BatchResponse> inner;
};

/// All that an operator may have.
struct OwnBatchOperators : OwnOperators {
  using OwnOperators::OwnOperators;
  void respond_all(const std::vector<Curve>& shapes, StandIns& stand_ins,
                   std::unique_ptr<BatchResponse>& reused) const override {
    auto batch = std::make_unique<OwnBatch>();
    VesicleOperators::respond_all(shapes, stand_ins, batch->inner);
    reused = std::move(batch);
  }
  void relax_in_place(std::vector<Curve>& shapes, double duration,
                      StandIns& stand_ins) const override {
    VesicleOperators::relax_in_place(shapes, duration, stand_ins);
  }
  void relax_both(std::vector<Curve>& first, std::vector<Curve>& second, double duration,
                  StandIns& stand_ins) const override {
    VesicleOperators::relax_both(first, second, duration, stand_ins);
  }
};

struct OwnStepper : Stepper {
  explicit OwnStepper(const Stepper& wrapped) : inner(wrapped) {}
  State step(const State& state, double duration) const override {
    return inner.step(state, duration);
  }
  void step_into(const State& state, double duration, State& next) const override {
    inner.step_into(state, duration, next);
  }
  double longest_piece(const State& state, double duration) const override {
    return inner.longest_piece(state, duration);
  }
  const Stepper& inner;
};

struct OwnSplit : SplitStepper {
  using SplitStepper::SplitStepper;
  State step(const State& state, double duration) const override {
    StandIns stand_ins(state.shapes.size());
    Fields guess = state.background;
    State next = interact(state.shapes, guess, stand_ins);
    for (std::size_t i = 0; i < guess.size(); ++i)
      next.shapes.emplace_back(state.shapes[i] + duration * next.velocity[i]);
    next.shapes = operators_.relax(next.shapes, duration, stand_ins);
    finish(state, duration, stand_ins, next);
    return next;
  }
};

struct Doubling : BoundaryMatrix {
  Eigen::MatrixXd block(const Unknowns& rows, const Unknowns& columns) const override {
    return Eigen::MatrixXd::NullaryExpr(
        std::ssize(rows), std::ssize(columns),
        [&](Index i, Index j) { return rows[i] == columns[j] ? 2.0 : 0.0; });
  }
  Eigen::MatrixXd far_field(const Unknowns& inside, Complex /*center*/,
                            double /*radius*/) const override {
    return Eigen::MatrixXd::Zero(1, std::ssize(inside));
  }
};

void check_steppers(const RunConfig& config) {
  const Simulation simulation(config, false);
  const Suspension& suspension = simulation.suspension();
  // The first steps relax the ellipses, which a first-order scheme follows poorly.
  const State start = advance(simulation.stepper(), simulation.start(), 2e-3);
  const auto moved_by = [&](const Stepper& stepper) {
    State state = start;
    state.velocity.clear();
    return centroid(advance(OwnStepper(stepper), state, 2e-5).shapes[0]) -
           centroid(start.shapes[0]);
  };
  const OwnInPlaceSum sum;
  const SplitSettings settings{{2.5, 2, Precision::float32}, 32, 0.25, 0};
  const Complex expected = moved_by(simulation.stepper());
  for (const Complex found :
       {moved_by(MidpointSplit(suspension, OwnOperators(suspension), sum, settings)),
        moved_by(OwnSplit(suspension, OwnBatchOperators(suspension), sum, settings)),
        moved_by(ImplicitSolver(suspension, sum.inner, ImplicitSettings{2, 1e-8, nullptr}))}) {
    expect(std::abs(found - expected) < 0.02 * std::abs(expected), "the steppers disagree");
  }
  expect(sum.inner.calls > 2, "the program's own sum was not used");
}

void check_files(RunConfig config, const Path& folder) {
  config.end = 2e-4;
  run_simulation(config, RunOptions{folder / "run.h5", true, false, false, false,
                                    [] { return false; }, false});
  const SavedRun run(folder / "run.h5");
  expect(run.times().back() == 2e-4 && run.checkpoint().counters.steps == 2, "the run is wrong");
  export_ves2d(run, Selection{0, 1, Across::usual, 50}, folder / "run.bin");
  const CurveChoice choice{false, -1, "", CurveChoice::Layout::guess};
  expect(read_curves(folder / "run.bin", 32, choice).size() == 2, "the export is wrong");
  const Material material{1, 0.65, 1, 1};
  expect(fill_with_ellipses(FillRequest{3, 1, material, {0, 0}, {2, 2}, {}, {}}).has_value(),
         "the fill failed");
}

}  // namespace
}  // namespace released

int main(int /*argc*/, char** argv) {
  using namespace released;
  try {
    const RunConfig config(
        Section::parse("vesicles: [{center: [-0.35, 0.06]}, {center: [0.35, -0.06]}]\n"
                       "flow: {type: shear, rate: 500}\ntime: {end: 0.01, step: 1e-4}",
                       "the program"));
    check_steppers(config);
    check_files(config, argv[1]);
    std::vector<double> values(32, 1);
    SkeletonSolver(Doubling(), circle(0, 1, 16), 1e-11).solve(values);
    expect(std::abs(values[7] - 0.5) < 1e-12, "the solve is wrong");
    std::puts("the released interface works");
  } catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
  }
}
