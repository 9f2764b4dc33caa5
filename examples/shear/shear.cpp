// Simulates one vesicle in shear flow, and prints its inclination at each frame. With an argument,
// it also writes a run file of that name.

#include <cstdio>
#include <mlarm/mlarm.hpp>

int main(int argc, char** argv) {
  try {
    mlarm::Problem problem;
    problem.flow = mlarm::unbounded_flow(mlarm::shear_flow(500));
    problem.add_ellipse({0, 0}, 0, {.viscosity_contrast = 2});

    mlarm::Run run(problem, {.end = 0.02, .save_every = 0.005});
    run.watch([](const mlarm::Run& now) {
      const double angle = mlarm::inclination(now.state().shapes[0]) / mlarm::degree;
      std::printf("t = %.3f: %.2f degrees\n", now.time(), angle);
    });
    std::optional<mlarm::Recorder> recorder;
    if (argc > 1) run.watch(recorder.emplace(argv[1]));
    run.to_end();
  } catch (const std::exception& error) {
    std::printf("%s\n", error.what());
    return 1;
  }
}
