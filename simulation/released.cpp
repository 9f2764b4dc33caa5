// Functions that only programs of earlier releases call.

#include "simulation/command.hpp"
#include "simulation/resumption.hpp"
#include "simulation/run.hpp"

namespace mlarm {

double frame_interval(const RunConfig& config, std::optional<double> fixed_step) {
  return frame_interval_for(config.settings(), fixed_step);
}

void check_same_run(const RunReader& stored, const RunConfig& config,
                    const Simulation& simulation) {
  const Section time = Section::parse(stored.origin().config, stored.path()).section("time");
  if (simulation.scheme() != Scheme::error_control && time.has("tolerance")) {
    const Run run(config);
    return check_same_problem(stored, run.problem(), run.settings(), run.simulation(), &config);
  }
  check_same_problem(stored, config.problem(), config.settings(), simulation, &config);
}

}  // namespace mlarm
