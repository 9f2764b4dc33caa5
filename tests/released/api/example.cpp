// Steps one vesicle in shear with the shipped model, and prints its inclination.

#include <cstdio>

#include "geometry/measures.hpp"
#include "simulation/simulation.hpp"

int main() {
  try {
    const mlarm::RunConfig config(
        mlarm::Section::parse("vesicles: [{center: [0, 0], viscosity_contrast: 2}]\n"
                              "flow: {type: shear, rate: 500}\n"
                              "time: {end: 0.02}",
                              "the example"));
    const mlarm::Simulation simulation(config);
    mlarm::State state = simulation.start();
    constexpr int steps = 200;
    for (int step = 0; step < steps; ++step) {
      state = mlarm::advance(simulation.stepper(), state, config.end / steps);
    }
    std::printf("%.2f degrees\n", mlarm::inclination(state.shapes[0]) / mlarm::degree);
  } catch (const std::exception& error) {
    std::printf("%s\n", error.what());
    return 1;
  }
}
