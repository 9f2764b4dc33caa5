#include "simulation/engine_choice.hpp"

#include "model/model_choice.hpp"
#include "simulation/controlled_engine.hpp"
#include "simulation/fixed_step_engine.hpp"
#include "simulation/resumption.hpp"
#include "simulation/space_engine.hpp"

namespace mlarm {
namespace {

std::unique_ptr<PlaneEngine> engine_of(const Problem& problem, const RunSettings& settings,
                                       const RunConfig* config) {
  const Scheme scheme = scheme_for(settings, problem);
  if (scheme == Scheme::error_control)
    return std::make_unique<ControlledEngine>(problem, settings, config);
  return std::make_unique<FixedStepEngine>(problem, settings, scheme, config);
}

}  // namespace

std::unique_ptr<PlaneEngine> plane_engine_for(const Problem& problem, const RunSettings& settings) {
  return engine_of(problem, settings, nullptr);
}

std::unique_ptr<PlaneEngine> plane_engine_for(const RunConfig& config, bool cuda) {
  RunSettings settings = config.settings();
  settings.cuda = cuda;
  return config.source.checked([&] { return engine_of(config.problem(), settings, &config); });
}

std::unique_ptr<Job> job_for(const RunConfig& config, const Job::Options& options, bool cuda) {
  const auto make_engine = [&]() -> std::unique_ptr<Engine> {
    const bool resumes = options.out && options.if_exists == Recording::IfExists::resume;
    const std::optional<RunConfig> begun = resumes ? as_begun(*options.out, config) : std::nullopt;
    return plane_engine_for(begun ? *begun : config, cuda);
  };
  return config.source.checked([&] { return std::make_unique<Job>(options, make_engine); });
}

std::unique_ptr<Job> space_job_for(const Section& root, const Job::Options& options, bool cuda) {
  const auto make_engine = [&] {
    const bool resumes = options.out && options.if_exists == Recording::IfExists::resume;
    return std::make_unique<space::SpaceEngine>(
        space::RunConfig(root, cuda, resumes ? options.out : std::nullopt));
  };
  return root.checked([&] { return std::make_unique<Job>(options, make_engine); });
}

}  // namespace mlarm
