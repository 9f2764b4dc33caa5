// Uses the public header of commit 9a0dbb5, fills its aggregates in their released order, and holds
// the results to exact answers. Usage: program FOLDER

#include <cstdio>
#include <mlarm/mlarm.hpp>

namespace released2 {
namespace {

using namespace mlarm;

void expect(bool holds, const char* what) {
  if (!holds) throw std::runtime_error(what);
}

struct Counter : Observer {
  void at_start(Run& /*run*/) override { ++starts; }
  void before_step(Run& /*run*/, double /*duration*/) override { ++open_steps; }
  void after_step(Run& /*run*/, double duration) override {
    --open_steps;
    time += duration;
  }
  void at_frame(Run& run) override {
    if (++frames == 2) run.stop();
  }
  void at_pause(Run& /*run*/, bool failed) override { pauses += failed ? 0 : 1; }

  int starts = 0;
  int open_steps = 0;
  int frames = 0;
  int pauses = 0;
  double time = 0;
};

/// In shear a disc turns at half the rate, and a far tracer follows the flow.
void check_bead() {
  Problem problem{1, unbounded_flow(shear_flow(2)), {}, 32, {}, {}, 0, {}};
  problem.particles.push_back(Particle(rigid_bodies(), ellipse_outline(1, 1)).placed(0, 0));
  problem.tracers = Eigen::ArrayXcd::Constant(1, Complex{0, 100});
  Run run(
      problem,
      RunSettings{1, {}, 0.25, {}, Solver::mlarm, "fast", {}, false, 1e-8, {}, 10, 1e-5, false});
  Counter counter;
  run.watch(counter);
  expect(!run.to_end() && run.frame_time() == 0.5, "the observer did not stop the run");
  expect(run.advance(0.5) && run.warnings().empty(), "the run did not go on");
  expect(counter.starts == 1 && counter.open_steps == 0 && counter.frames == 4 &&
             counter.pauses == 2 && std::abs(counter.time - 1) < 1e-12,
         "the observer missed a call");
  const Curve& shape = run.state().shapes[0];
  expect(std::abs(std::arg(shape[0] - centroid(shape)) + 1) < 1e-4, "the disc turned wrongly");
  expect(std::abs(run.state().tracers[0] - Complex{200, 100}) < 0.05, "the tracer is astray");
}

/// Poiseuille's law, at a pressure drop that varies.
void check_periodic_channel() {
  Problem problem;
  problem.flow = periodic_channel(PeriodicChannel{
      3, Polygon::Constant(1, {0, -1}), Polygon::Constant(1, {0, 1}), 9, {}, {0, 0}, {}, {}});
  problem.flow.variations.push_back(
      Variation{Signal{0, 0, 1, {0, 1}, {0, 1}}, {}, 0, {}, {}, 9, 0});
  Run run(problem, {.end = 1});
  run.to_end();
  expect(std::abs(run.state().throughput.flux.real() - 4) < 1e-8, "the flow rate is wrong");
  const Fluid fluid(run.simulation().suspension(), {}, 0);
  expect(std::abs(fluid.at(Eigen::ArrayXcd::Zero(1)).velocity[0] - 1.5) < 1e-8,
         "the speed is wrong");
}

Problem mixture() {
  const Material cell{1, 0.85, 1, 2};
  Problem problem{.flow = periodic_cell(PeriodicCell{{2, 2}, 0, {}, {}, {}, 100})};
  const Particle drop(drops(), ellipse_outline(0.15, 0.15), {{"surface_tension", 100}});
  problem.particles = random_copies(problem, {.count = 1, .seed = 2}, drop);
  add_fill(problem, RandomFill{2, {}, 1, cell, {}, {}, [](double /*done*/) {}});
  problem.adhesion = Adhesion{1, 0.1, false};
  return problem;
}

void check_recording(const Path& file) {
  const Problem problem = mixture();
  State last;
  for (const double end : {0.002, 0.004}) {
    Run run(problem, {.end = end, .save_every = 0.001, .tolerance = 1e-3});
    Recorder recorder(file,
                      end < 0.003 ? Recorder::IfExists::overwrite : Recorder::IfExists::resume);
    run.watch(recorder);
    expect(recorder.has_resumed() == (end > 0.003), "the run did not resume");
    run.to_end();
    last = run.state();
  }
  const RunReader stored(file);
  expect(stored.times().size() == 5 && stored.materials().size() == 2 &&
             stored.particles().size() == 1 && stored.warnings().empty(),
         "the run file is wrong");
  expect(curve_distance(stored.shapes(4)[1], last.shapes[1]) < 1e-9, "the last frame is wrong");
  expect(std::abs(area(last.shapes[2]) / (pi * 0.15 * 0.15) - 1) < 1e-4, "the drop has leaked");
}

void check_devices_and_configs() {
  const Channel channel{2, 0.7, 40, Channel::Constriction{0.5, {}, 0}, {}, {}, true};
  Problem problem{.flow = channel_device(channel, 1)};
  problem.add_ellipse({-0.6, 0}, 0, {1, 0.9});
  const Simulation simulation(problem, with_tolerance_settled({.end = 1}, problem));
  const State later = simulation.stepper().step(simulation.start(), 1e-3);
  const double way = centroid(later.shapes[0]).real() + 0.6;
  expect(way > 0.057 && way < 0.1, "the cell is not faster than the mean flow");

  RunConfig config(Section::parse(
      "{vesicles: [{center: [0, 0]}], flow: {type: shear, rate: 500}, time: {end: 1e-3}}", "text"));
  config.time_tolerance = 1;
  try {
    const Run refused(config.problem(), config.settings());
    expect(false, "a wrong tolerance was taken");
  } catch (const InputError& error) {
    expect(std::string(error.what()).find("tolerance") != std::string::npos,
           "the key is not named");
  }
}

}  // namespace
}  // namespace released2

int main(int /*argc*/, char** argv) {
  using namespace released2;
  try {
    const ThreadScope threads(1);
    check_bead();
    check_periodic_channel();
    check_recording(Path(argv[1]) / "mixture.h5");
    check_devices_and_configs();
    std::puts("the released interface works");
  } catch (const std::exception& error) {
    std::puts(error.what());
    return 1;
  }
}
