#include <thread>

#include "mlarm/mlarm.hpp"
#include "simulation/command.hpp"
#include "tests/shapes.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

using IfExists = Recorder::IfExists;
using testing::DoubleEq;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr const char* pair_config =
    "vesicles: [{center: [-0.35, 0.06]}, {center: [0.35, -0.06], viscosity_contrast: 2}]\n"
    "flow: {type: shear, rate: 500}\n"
    "time: {end: 0.002}";

Problem pair_problem() {
  Problem problem{.flow = unbounded_flow(shear_flow(500))};
  problem.add_ellipse({-0.35, 0.06});
  problem.add_ellipse({0.35, -0.06}, 0, {.viscosity_contrast = 2});
  return problem;
}

Problem channel_problem() {
  const Channel channel{.length = 1.5, .width = 0.8, .flow_rate = 20, .pillars = {{{0, 0.2}, 0.1}}};
  Problem problem{.flow = channel_device(channel, 1)};
  problem.add_ellipse({0.7, -0.1});
  add_fill(problem, {.count = 1, .seed = 4});
  return problem;
}

VectorField final_points(mlarm::Run& run) {
  EXPECT_TRUE(run.to_end());
  return joined(run.state().shapes);
}

VectorField final_points(const Problem& problem, const RunSettings& settings) {
  Run run(problem, settings);
  return final_points(run);
}

TEST(Runs, PlainValuesGiveTheSameBitsAsAConfig) {
  const std::string channel_config =
      "vesicles: [{center: [0.7, -0.1]}, {fill: {count: 1, seed: 4}}]\ntime: {end: 0.002}\n"
      "flow: {type: channel, length: 1.5, width: 0.8, flow_rate: 20,"
      " pillars: [{center: [0, 0.2], radius: 0.1}]}";
  for (const auto& [text, problem] :
       {std::pair(std::string(pair_config), pair_problem()), {channel_config, channel_problem()}}) {
    mlarm::Run configured(RunConfig(Section::parse(text, "config")));
    EXPECT_EQ(largest(final_points(configured) - final_points(problem, {.end = 0.002})), 0);
  }
}

TEST(Runs, ObserversSeeEveryStepAndFrameAndMayStop) {
  struct Counter : Observer {
    void after_step(mlarm::Run& run, double duration) override {
      stepped += duration;
      if (++steps == 3) run.stop();
    }
    void at_pause(mlarm::Run& run, bool /*failed*/) override { pauses.push_back(run.time()); }
    double stepped = 0;
    int steps = 0;
    std::vector<double> pauses;
  } counter;
  const RunSettings settings{.end = 1.2e-3, .step = 1e-4, .save_every = 5e-4};
  mlarm::Run run(pair_problem(), settings);
  std::vector<double> frames;
  run.watch(counter);
  run.watch([&](mlarm::Run& at) { frames.push_back(at.state().time); });
  EXPECT_FALSE(run.to_end());
  EXPECT_TRUE(run.advance(4e-4));
  EXPECT_LT(largest(final_points(run) - final_points(pair_problem(), settings)), 1e-9);
  EXPECT_THAT(counter.pauses, ElementsAre(DoubleEq(3e-4), DoubleEq(7e-4), DoubleEq(1.2e-3)));
  EXPECT_THAT(frames, ElementsAre(5e-4, 1e-3, 1.2e-3));
  EXPECT_EQ(counter.steps, 12);
  EXPECT_TRUE(run.advance(4e-4) && run.to_end());  // past the end, where `to_end` does nothing
  EXPECT_NEAR(counter.stepped, 1.6e-3, 1e-15);
  EXPECT_EQ(frames.size(), 4);
}

/// A uniform flow carries a vesicle without deforming it, so its path is known.
TEST(Runs, AnUnsteadyFlowIsFollowedToTheOrderOfEachScheme) {
  constexpr double frequency = 900;
  Problem problem;
  problem.add_ellipse(0);
  problem.add_ellipse({0, 5});
  problem.flow.unsteady_flow = [&](double time, const Eigen::ArrayXcd& points) -> VectorField {
    EXPECT_EQ(points.size(), 64);
    return VectorField::Constant(points.size(), frequency * std::cos(frequency * time));
  };
  for (const auto& [solver, order] : {std::pair(Solver::mlarm, 2),
                                      {Solver::split, 1},
                                      {Solver::implicit, 1},
                                      {Solver::implicit, 2}}) {
    const auto error = [&, solver = solver, order = order](double step) {
      const RunSettings settings{
          .end = 2e-3, .step = step, .save_every = 1, .order = order, .solver = solver};
      return std::abs(final_points(problem, settings).mean().real() - std::sin(frequency * 2e-3));
    };
    EXPECT_NEAR(std::log2(error(1e-4) / error(5e-5)), order, 0.15) << int(solver);
  }
}

TEST(Runs, ASavedRunResumesBitForBitAndOnlyAsTheSameProblem) {
  Problem pulsing = pair_problem();
  pulsing.flow.unsteady_flow = [](double time, const Eigen::ArrayXcd& points) -> VectorField {
    return points.conjugate() * (100 * std::sin(3000 * time));
  };
  const RunSettings settings{.end = 4e-3, .save_every = 1e-3};
  for (const Problem& problem : {pulsing, channel_problem()}) {
    const TemporaryFolder scratch;
    const auto resumed = [&](const Problem& which) {
      mlarm::Run run(which, settings);
      Recorder recorder(scratch / "run.h5", IfExists::resume);
      run.watch(recorder);
      EXPECT_TRUE(recorder.has_resumed());
      return final_points(run);
    };
    {
      struct : Observer {
        void after_step(mlarm::Run& run, double /*duration*/) override {
          if (run.time() > 1.3e-3) run.stop();
        }
      } stopper;
      mlarm::Run run(problem, settings);
      Recorder recorder(scratch / "run.h5");
      run.watch(recorder);
      run.watch(stopper);
      EXPECT_FALSE(run.to_end());
      EXPECT_EQ(RunReader(scratch / "run.h5").midway().value().state.time, run.time());
    }
    EXPECT_EQ(largest(resumed(problem) - final_points(problem, settings)), 0);
    EXPECT_EQ(RunReader(scratch / "run.h5").times().size(), 5);
    Problem other = problem;
    other.vesicles.materials[1].bending_rigidity = 2;
    EXPECT_THAT([&] { resumed(other); }, is_refused_with("it began with other vesicles"));
    other = problem;
    other.viscosity = 3;
    EXPECT_THAT([&] { resumed(other); }, is_refused_with("fluid.viscosity differs"));
  }
}

TEST(Runs, AFailureKeepsTheFramesAndEndsTheRun) {
  const TemporaryFolder scratch;
  Problem problem{
      .flow = channel_device({.length = 1, .width = 0.8, .flow_rate = 40, .recycle = false}, 1)};
  problem.add_ellipse(0.4);
  mlarm::Run run(problem, {.end = 1, .save_every = 1e-3});
  Recorder recorder(scratch / "run.h5");
  run.watch(recorder);
  EXPECT_THAT([&] { run.to_end(); }, testing::ThrowsMessage<RunFailure>(HasSubstr("an outlet")));
  EXPECT_GT(run.frame_time(), 0);
  EXPECT_EQ(RunReader(scratch / "run.h5").times().back(), run.frame_time());
  EXPECT_THROW(run.advance(1e-4), RunFailure);
}

TEST(Runs, EachThreadHasItsOwnNotices) {
  std::array<std::vector<std::string>, 2> heard;
  const auto start = [&](std::size_t k) {
    set_thread_count(1);
    const NoticeScope scope([&](const std::string& text) { heard[k].push_back(text); });
    Problem problem;
    problem.add_ellipse(0, 0, {.viscosity_contrast = 15.0 + double(k)});
    mlarm::Run(problem, {.end = 1e-4, .step = 1e-4}).to_end();
  };
  std::thread other(start, 1);
  start(0);
  other.join();
  EXPECT_THAT(heard[0], ElementsAre(HasSubstr("with 0.65 and 15")));
  EXPECT_THAT(heard[1], ElementsAre(HasSubstr("with 0.65 and 16")));
}

TEST(Runs, CopiesOfAConfigAreIndependentAndTheirEditsAreStored) {
  const TemporaryFolder scratch;
  const RunConfig original(Section::parse(pair_config, "config"));
  const std::string text = original.source.text();
  for (const double end : {1e-3, 4e-3}) {
    RunConfig copy = original;
    copy.end = end;
    copy.viscosity = 2;
    copy.flow.flow = shear_flow(1 / end);
    run_simulation(copy, {.out = scratch / "run.h5", .overwrite = true});
    const RunReader saved(scratch / "run.h5");
    EXPECT_EQ(saved.times().size(), 101);
    const RunConfig stored(Section::parse(saved.origin().config, "stored"));
    EXPECT_EQ(stored.end, end);
    EXPECT_EQ(stored.viscosity, 2);
    EXPECT_EQ(stored.flow.flow({0, 1}), Complex(1 / end));
    mlarm::Run again(stored);
    again.to_end();
    for (const std::size_t i : {0, 1}) {
      const Curve shape = saved.shapes(100)[i];
      EXPECT_EQ(largest(resample(again.state().shapes[i], shape.size()) - shape), 0);
    }
  }
  EXPECT_EQ(original.source.text(), text);
  EXPECT_THAT([&] { run_simulation(original, {.out = scratch / "run.h5", .resume = true}); },
              is_refused_with("differs from the stored config"));
}

}  // namespace
}  // namespace mlarm
