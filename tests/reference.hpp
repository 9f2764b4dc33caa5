#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "config/run_config.hpp"
#include "geometry/measures.hpp"
#include "import/text_lines.hpp"
#include "stepping/stepper.hpp"
#include "support/text.hpp"

// The converged answers in configs/reference/answers.csv, which also gives their sources.
namespace mlarm::reference {

struct Place {
  double x, y, degrees;
  double speed;  ///< of tank-treading, over the shear rate and r0
};

struct Moment {
  double time;
  std::vector<Place> poses;
};

struct Case {
  std::string config;  ///< in configs/reference
  std::vector<Moment> moments;
};

inline Case read_case(const std::string& name) {
  const std::string file = MLARM_SOURCE_DIR "/configs/reference/answers.csv";
  const std::string text = read_text(file);
  TextLines lines(text, file);
  Case found{name, {}};
  while (std::optional<TextLine> line = lines.next()) {
    if (line->cells[0] != name) continue;
    line->cells.resize(6);
    const auto number = [&](int column) { return parse_number(line->cells[column]).value_or(NAN); };
    if (found.moments.empty() || found.moments.back().time != number(1))
      found.moments.push_back({number(1), {}});
    found.moments.back().poses.push_back({number(2), number(3), number(4), number(5)});
  }
  if (found.moments.empty()) throw std::runtime_error(file + " has no case " + name);
  return found;
}

inline const Case shear = read_case("shear");
inline const Case rounder = read_case("rounder");
inline const Case viscous_tank_treading = read_case("viscous_tank_treading");
inline const Case viscous_tumbling = read_case("viscous_tumbling");
inline const Case parabolic = read_case("parabolic");
inline const Case pair_shear = read_case("pair_shear");
inline const Case couette_three = read_case("couette_three");
inline const Case curved_flow = read_case("curved_flow");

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
