#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "geometry/measures.hpp"
#include "io/run_config.hpp"
#include "vesicle/stepper.hpp"

// Converged answers from two solvers that share no code with this one: Ves2D (BDF2, 64 and 96
// points, extrapolated in the step) and a NumPy solver. Good to 1e-4 and 0.01°, except `parabolic`
// (x to 1e-3, angles to 0.03°).
namespace mlarm::reference {

struct Place {
  double x, y, degrees;
};

struct Moment {
  double time;
  std::vector<Place> poses;
};

struct Case {
  std::string config;  ///< in configs/reference
  std::vector<Moment> moments;
};

inline const Case shear{"shear", {{0.02, {{0, 0, 20.258}}}}};
inline const Case rounder{"rounder", {{0.02, {{0, 0, 25.888}}}}};
inline const Case viscous_tank_treading{"viscous_tank_treading",
                                        {{0.01, {{0, 0, 11.412}}}, {0.02, {{0, 0, 13.148}}}}};
inline const Case viscous_tumbling{"viscous_tumbling",
                                   {{0.01, {{0, 0, -29.63}}}, {0.02, {{0, 0, 14.70}}}}};
inline const Case parabolic{
    "parabolic", {{0.1, {{36.2708, 0.05917, -17.08}}}, {0.5, {{181.3196, 0.03446, -20.59}}}}};
inline const Case pair_shear{"pair_shear",
                             {{0.01, {{-0.00189, 0.11868, 21.243}, {0.00189, -0.11868, 21.243}}},
                              {0.02, {{0.45930, 0.09568, 19.658}, {-0.45930, -0.09568, 19.658}}},
                              {0.03, {{0.86296, 0.08803, 19.968}, {-0.86296, -0.08803, 19.968}}}}};
inline const Case couette_three{
    "couette_three",
    {{0.005,
      {{1.58912, 0.18213, -78.862}, {-0.30725, 1.26562, 20.707}, {-1.94781, -0.06711, -85.048}}},
     {0.01,
      {{1.55720, 0.36182, -68.138}, {-0.59743, 1.16254, 39.908}, {-1.94280, -0.13400, -80.207}}}}};

inline RunConfig load(const Case& which, const std::vector<std::string>& overrides) {
  return RunConfig(Section::load(
      Path(MLARM_SOURCE_DIR) / "configs/reference" / (which.config + ".yaml"), overrides));
}

inline State run_for(const Stepper& stepper, State state, double duration, double step) {
  for (long j = std::lround(duration / step); j > 0; --j) state = advance(stepper, state, step);
  return state;
}

/// The largest errors over all vesicles and moments.
struct Errors {
  double x = 0, y = 0, position = 0, degrees = 0;
  Counters counters;
};

inline Errors errors(const Case& which, const Stepper& stepper, State state, double step) {
  Errors worst;
  double time = 0;
  for (const Moment& moment : which.moments) {
    state = run_for(stepper, state, moment.time - time, step);
    time = moment.time;
    for (std::size_t i = 0; i < moment.poses.size(); ++i) {
      const Place& pose = moment.poses[i];
      const Complex miss = centroid(state.shapes[i]) - Complex{pose.x, pose.y};
      const double turn = std::remainder(inclination(state.shapes[i]) / degree - pose.degrees, 180);
      worst = {std::max(worst.x, std::abs(miss.real())), std::max(worst.y, std::abs(miss.imag())),
               std::max(worst.position, std::abs(miss)), std::max(worst.degrees, std::abs(turn)),
               state.counters};
    }
  }
  std::cout << which.config << ": position off by " << worst.position << " (y " << worst.y
            << "), angle by " << worst.degrees << " degrees\n";
  return worst;
}

}  // namespace mlarm::reference
