#include "simulation/run.hpp"

#include "simulation/engine_choice.hpp"

namespace mlarm {
namespace {

class FrameCallback final : public Observer {
 public:
  explicit FrameCallback(std::function<void(Run&)> call) : call_(std::move(call)) {}

  void at_frame(Run& run) override { call_(run); }

 private:
  std::function<void(Run&)> call_;
};

/// Passes the loop's calls on to an observer.
class Relay final : public Watcher {
 public:
  Relay(Run& run, Observer& observer) : run_(run), observer_(observer) {}

  void at_start(RunLoop& /*loop*/) override { observer_.at_start(run_); }
  void before_step(RunLoop& /*loop*/, double planned) override {
    observer_.before_step(run_, planned);
  }
  void while_checking(RunLoop& /*loop*/) override { observer_.while_checking(run_); }
  void after_step(RunLoop& /*loop*/, double duration) override {
    observer_.after_step(run_, duration);
  }
  void at_frame(RunLoop& /*loop*/) override { observer_.at_frame(run_); }
  void at_pause(RunLoop& /*loop*/, bool failed) override { observer_.at_pause(run_, failed); }

 private:
  Run& run_;
  Observer& observer_;
};

}  // namespace

double frame_interval_for(const RunSettings& settings, std::optional<double> fixed_step) {
  const double hundredth = settings.end / 100;
  return settings.save_every.value_or(
      fixed_step ? *fixed_step * std::max(1.0, std::round(hundredth / *fixed_step)) : hundredth);
}

Run::Run(const Problem& problem, const RunSettings& settings)
    : engine_(plane_engine_for(problem, settings)), loop_(std::make_unique<RunLoop>(*engine_)) {}

Run::Run(const RunConfig& config, bool cuda)
    : engine_(plane_engine_for(config, cuda)), loop_(std::make_unique<RunLoop>(*engine_)) {}

Run::~Run() = default;

void Run::watch(Observer& observer) {
  loop_->watch(*relays_.emplace_back(std::make_unique<Relay>(*this, observer)));
}

void Run::watch(std::function<void(Run&)> at_frame) {
  watch(*own_observers_.emplace_back(std::make_unique<FrameCallback>(std::move(at_frame))));
}

void Run::restore(double frame_time, Midway now) {
  engine_->restore(frame_time, std::move(now));
  loop_->forget_failure();
}

const Midway& Run::now() const { return engine_->now(); }
const Simulation& Run::simulation() const { return engine_->simulation(); }
const Problem& Run::problem() const { return engine_->problem(); }
const RunSettings& Run::settings() const { return engine_->settings(); }
const RunConfig* Run::config() const { return engine_->config(); }

}  // namespace mlarm
