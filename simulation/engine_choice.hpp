#pragma once

// Internal: this header may change in any release.

#include "loop/job.hpp"
#include "simulation/plane_engine.hpp"

namespace mlarm {

// These decide the scheme, and make its engine. They throw InputError.
std::unique_ptr<PlaneEngine> plane_engine_for(const Problem& problem, const RunSettings& settings);
std::unique_ptr<PlaneEngine> plane_engine_for(const RunConfig& config, bool cuda);

/// The one set-up of the executable and of Python. A run that resumes gets the config with which
/// it began; see `as_begun`.
std::unique_ptr<Job> job_for(const RunConfig& config, const Job::Options& options, bool cuda);

/// The same for a config that has `dimension: 3`.
std::unique_ptr<Job> space_job_for(const Section& root, const Job::Options& options,
                                   bool cuda = false);

}  // namespace mlarm
