#include "simulation/run.hpp"

#include "simulation/accuracy_watch.hpp"
#include "simulation/device_observers.hpp"
#include "stepping/controlled_stepper.hpp"
#include "support/checks.hpp"
#include "support/interrupt.hpp"
#include "support/notice.hpp"

namespace mlarm {
namespace {

class FrameCallback final : public Observer {
 public:
  explicit FrameCallback(std::function<void(Run&)> call) : call_(std::move(call)) {}

  void at_frame(Run& run) override { call_(run); }

 private:
  std::function<void(Run&)> call_;
};

RunSettings settings_of(const RunConfig& config, bool cuda) {
  RunSettings settings = config.settings();
  settings.cuda = cuda;
  return config.source.checked([&] { return with_tolerance_settled(settings, config.problem()); });
}

bool is_before(double time, double later) { return time < later * (1 - time_rounding); }

}  // namespace

double frame_interval_for(const RunSettings& settings, std::optional<double> fixed_step) {
  const double hundredth = settings.end / 100;
  return settings.save_every.value_or(
      fixed_step ? *fixed_step * std::max(1.0, std::round(hundredth / *fixed_step)) : hundredth);
}

Run::Run(const Problem& problem, const RunSettings& settings)
    : settings_(with_tolerance_settled(settings, problem)),
      simulation_(problem, settings_),
      problem_(problem) {
  set_up(settings);
}

Run::Run(const RunConfig& config, bool cuda)
    : settings_(settings_of(config, cuda)),
      simulation_(config, settings_),
      problem_(config.problem()),
      config_(std::make_unique<const RunConfig>(config)) {
  set_up(config.settings());
}

void Run::set_up(const RunSettings& given) {
  if (!settings_.tolerance) settings_.order = simulation_.order();
  if (given.tolerance && !settings_.tolerance) {
    warn("time.tolerance is not kept",
         "the paper's models have no error control. Use --set model=fast");
  }
  settings_.save_every = interval_ = frame_interval_for(settings_, simulation_.fixed_step());
  const FlowConfig& flow = problem_.flow;
  own_observers_.push_back(std::make_unique<AccuracyWatch>());
  if (flow.recycles()) own_observers_.push_back(std::make_unique<Recycler>(*this));
  if (!flow.outlets.empty()) own_observers_.push_back(std::make_unique<OutletGuard>());
  for (const auto& observer : own_observers_) observers_.push_back(observer.get());
  device_observers_ = observers_.size();
}

void Run::watch(Observer& observer) {
  observer.at_start(*this);
  observers_.insert(observers_.end() - std::ptrdiff_t(device_observers_), &observer);
}

void Run::watch(std::function<void(Run&)> at_frame) {
  watch(*own_observers_.emplace_back(std::make_unique<FrameCallback>(std::move(at_frame))));
}

void Run::warn(const std::string& topic, const std::string& detail) {
  const std::string start = fmt::format("warning: {}: ", topic);
  for (const std::string& line : warnings_) {
    if (line.starts_with(start)) return;
  }
  send_warning(warnings_.emplace_back(start + detail));
}

const Midway& Run::now() const {
  if (now_.state.shapes.empty() && now_.state.history.empty()) {
    now_.state = simulation_.start();
    if (problem_.flow.recycles()) {
      now_.shifts.resize(now_.state.shapes.size());
      now_.tracer_shifts.resize(problem_.tracers.size());
    }
  }
  return now_;
}

void Run::restore(double frame_time, Midway now) {
  const std::vector<Curve>& start = problem_.vesicles.shapes;
  const std::vector<Curve>& shapes = now.state.shapes;
  const History& history = now.state.history;
  const bool fits_scheme =
      simulation_.controlled() == nullptr
          ? history.empty() && !shapes.empty() && shapes[0].size() == start[0].size()
          : simulation_.controlled()->can_extend(history);
  const auto fits_watch = [&](const History& second) {
    return second.empty() ||
           (simulation_.controlled() != nullptr && simulation_.controlled()->can_extend(second) &&
            second.tracers.rows() == history.tracers.rows());
  };
  if (shapes.size() != problem_.particle_count() ||
      history.tracers.rows() != problem_.tracers.size() || !fits_scheme ||
      !fits_watch(now.state.rough_history) || !fits_watch(now.state.fine_history) ||
      now.shifts.size() != (problem_.flow.recycles() ? shapes.size() : 0)) {
    throw InputError("the checkpoint does not hold the vesicles of this problem");
  }
  frame_time_ = frame_time;
  now_ = std::move(now);
  now_.tracer_shifts.resize(problem_.flow.recycles() ? problem_.tracers.size() : 0);
  now_.state.time = time();
  if (!now_.state.origin) now_.state.origin = std::make_shared<const State>(simulation_.origin());
  failed_ = false;
}

bool Run::advance(double duration) {
  require_between("duration", duration, 0, std::numeric_limits<double>::max());
  return go_to(time() + duration, false);
}

bool Run::to_end() { return go_to(settings_.end, true); }

/// The multiple of the interval that `time` stands for, if any. Steps then do not depend on whether
/// a frame was once the run's end.
double Run::on_grid(double time) const {
  const double nearest = interval_ * std::round(time / interval_);
  return std::abs(nearest - time) <= time_rounding * time ? nearest : time;
}

bool Run::go_to(double target, bool ends_with_frame) {
  if (failed_) throw RunFailure(time(), "the run has failed before, and cannot go on");
  now();
  stop_asked_ = false;
  bool arrived = true;
  try {
    while (is_before(frame_time_, target) && !is_before(target, time())) {
      double next = interval_ * (std::floor(time() / interval_ * (1 + time_rounding)) + 1);
      const bool is_frame = ends_with_frame || !is_before(target, next);
      if (!is_frame || (ends_with_frame && !is_before(next, target))) next = target;
      arrived = simulation_.controlled() != nullptr
                    ? follow_steps_to(on_grid(next))
                    : step_through(on_grid(next) - on_grid(frame_time_));
      if (!arrived || !is_frame) break;
      now_.state.time = frame_time_ = next;
      now_.since_frame = 0;
      for (Observer* observer : observers_) observer->at_frame(*this);
    }
  } catch (...) {
    failed_ = true;
    for (Observer* observer : observers_) observer->at_pause(*this, true);
    throw;
  }
  for (Observer* observer : observers_) observer->at_pause(*this, false);
  return arrived;
}

/// Steps until `span` has passed since the last frame. Returns false if it was stopped before that.
bool Run::step_through(double span) {
  while (is_before(now_.since_frame, span)) {
    const double duration = simulation_.next_step(now_.state, span - now_.since_frame);
    for (Observer* observer : observers_) {
      if (!stop_asked_) observer->before_step(*this, duration);
    }
    if (stop_asked_) return false;
    take_step(duration);
    for (Observer* observer : observers_) observer->after_step(*this, duration);
  }
  return true;
}

/// A step may ask for finer walls, which take as long as the start. Returns false if the run was
/// stopped before they were ready.
bool Run::set_up_walls() {
  struct Stopped {};
  if (now_.state.history.wall_level == 0) return true;
  const InterruptScope scope([&] {
    for (Observer* observer : observers_) observer->while_checking(*this);
    if (stop_asked_) throw Stopped();
  });
  try {
    simulation_.controlled()->with_walls_of(now_.state.history);
  } catch (const Stopped&) {
    return false;
  }
  return true;
}

/// Lets the second run catch up. Returns false if the run was stopped before that.
bool Run::check_error() {
  State& state = now_.state;
  if (!warnings_.empty()) state.rough_history = state.fine_history = {};  // the user knows
  while (simulation_.controlled()->catch_up(state)) {
    for (Observer* observer : observers_) observer->while_checking(*this);
    if (stop_asked_) return false;
  }
  return true;
}

/// Like `step_through`, for the stepper that chooses its steps without regard to `target`.
bool Run::follow_steps_to(double target) {
  State& state = now_.state;
  while (state.time < target) {
    const double before = state.time;
    for (Observer* observer : observers_) {
      if (!stop_asked_) observer->before_step(*this, simulation_.next_step(state, target - before));
    }
    if (stop_asked_) return false;
    try {
      if (is_at_step_end()) simulation_.controlled()->extend(state);
      if (!set_up_walls() || !check_error()) return false;
      simulation_.controlled()->show(std::min(target, state.history.times[0]), state,
                                     target <= state.history.times[0]);
    } catch (const StepFailure& failure) {
      throw RunFailure(time(), explain_failure(*this, failure.what()));
    }
    now_.since_frame = state.time - frame_time_;
    for (Observer* observer : observers_) observer->after_step(*this, state.time - before);
  }
  return true;
}

void Run::take_step(double duration) {
  try {
    advance_in_place(simulation_.stepper(), now_.state, spare_, duration);
  } catch (const StepFailure& failure) {
    throw RunFailure(time(), explain_failure(*this, failure.what()));
  }
  now_.since_frame += duration;
  now_.state.time = time();  // as a resumed run would have it, to the last bit
}

}  // namespace mlarm
