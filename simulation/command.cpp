#include "simulation/command.hpp"

#include "loop/job_command.hpp"
#include "simulation/engine_choice.hpp"
#include "simulation/space_command.hpp"

namespace mlarm {
namespace {

void run_with(const RunOptions& options,
              const std::function<std::unique_ptr<Job>(const Job::Options&)>& set_up) {
  using enum Recording::IfExists;
  const Job::Options job{options.out,
                         options.resume      ? resume
                         : options.overwrite ? overwrite
                                             : refuse,
                         options.verify};
  run_job([&] { return set_up(job); }, {options.interrupted, options.profile, options.strict});
}

}  // namespace

void run_simulation(const RunConfig& config, const RunOptions& options) {
  run_with(options, [&](const Job::Options& job) { return job_for(config, job, options.cuda); });
}

void space::run_simulation(const Section& root, const RunOptions& options) {
  run_with(options,
           [&](const Job::Options& job) { return space_job_for(root, job, options.cuda); });
}

}  // namespace mlarm
