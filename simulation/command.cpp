#include "simulation/command.hpp"

#include "loop/job_command.hpp"
#include "simulation/engine_choice.hpp"

namespace mlarm {

void run_simulation(const RunConfig& config, const RunOptions& options) {
  using enum Recording::IfExists;
  const Job::Options job{options.out,
                         options.resume      ? resume
                         : options.overwrite ? overwrite
                                             : refuse,
                         options.verify};
  run_job([&] { return job_for(config, job, options.cuda); },
          {options.interrupted, options.profile, options.strict});
}

}  // namespace mlarm
