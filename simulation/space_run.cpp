#include "simulation/space_run.hpp"

#include "simulation/engine_choice.hpp"
#include "space/analysis/saved_run.hpp"
#include "space/config/run_config.hpp"

namespace mlarm::space {

struct Run::Parts {
  std::unique_ptr<Job> job;
};

Run::Run(const Path& config, const std::vector<std::string>& changes,
         const std::optional<Path>& out) {
  const Section root = Section::load(config, changes);
  if (!has_three_dimensions(root))
    root.refuse("dimension", "must be 3; mlarm::Run serves two dimensions");
  parts_ = std::make_unique<Parts>(Parts{space_job_for(root, {out})});
}

Run::Run(Run&& other) noexcept = default;
Run& Run::operator=(Run&& other) noexcept = default;
Run::~Run() = default;

void Run::advance(double duration) { parts_->job->loop().advance(duration); }
void Run::to_end() { parts_->job->loop().to_end(); }
double Run::time() const { return parts_->job->engine().time(); }
const std::vector<std::string>& Run::warnings() const {
  return parts_->job->engine().warnings.lines();
}

std::vector<std::vector<std::array<double, 3>>> Run::surfaces(const std::string& kind) const {
  const NamedArrays frame = parts_->job->engine().frame();
  if (!frame.contains(kind + "/position")) throw InputError("the run has no {}", kind);
  const auto& [extent, values] = frame.at(kind + "/position");
  std::vector<std::vector<std::array<double, 3>>> all(extent[0]);
  for (std::size_t k = 0; k < values.size(); k += 3)
    all[k / (values.size() / all.size())].push_back({values[k], values[k + 1], values[k + 2]});
  return all;
}

std::string table(const Path& run, const std::string& kind) {
  return table_of(SavedRun(run), kind, {});
}

}  // namespace mlarm::space
