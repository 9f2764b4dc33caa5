#include "simulation/recorder.hpp"

#include "config/config_text.hpp"
#include "config/inputs.hpp"
#include "import/curve_file.hpp"
#include "problem/particle_kinds.hpp"
#include "simulation/disk_space.hpp"
#include "simulation/resumption.hpp"
#include "support/profile.hpp"
#include "vesicle/observables.hpp"

namespace mlarm {
namespace {

/// Where a stored run stood at its last frame.
Midway at_last_frame(const RunReader& stored, bool recycles) {
  const std::size_t frame = stored.times().size() - 1;
  Midway now{stored.checkpoint(), 0, stored.shifts(frame), stored.tracer_shifts(frame),
             stored.windings(frame)};
  for (const ParticleKind* kind : particle_kinds()) {
    std::ranges::copy(stored.shifts_of(*kind, frame), std::back_inserter(now.shifts));
    std::ranges::copy(stored.windings(frame, kind), std::back_inserter(now.windings));
  }
  if (!recycles) now.shifts.clear();
  return now;
}

/// A run file may replace one that it starts from, but no other input.
void refuse_input_as_output(const Section& config, const Path& out) {
  std::vector<Path> inputs{config.file()};
  for (const Section& entry : file_entries(config)) {
    if (!is_run_file(entry.path("file"))) inputs.push_back(entry.path("file"));
  }
  for (const Path& input : inputs) {
    if (std::error_code absent; std::filesystem::equivalent(input, out, absent))
      throw InputError("--out: {} is the config itself, or another input", out.string());
  }
}

}  // namespace

Recorder::Recorder(Path path, IfExists if_exists) : path_(std::move(path)), if_exists_(if_exists) {
  prepare_output(path_, if_exists_ != IfExists::refuse);
}

void Recorder::at_start(Run& run) {
  if (writer_) throw InputError("{}: a recorder can watch only one run", path_.string());
  if (run.config() != nullptr) refuse_input_as_output(run.config()->source, path_);
  const RunOrigin origin{config_text(run.problem(), run.settings(), run.config()),
                         run.simulation().model_checksum(), true};
  if (if_exists_ == IfExists::resume && std::filesystem::exists(path_)) {
    resume(run, origin);
  } else {
    if (run.time() > run.frame_time())
      throw InputError("{}: a recorder must be added at the start or at a frame", path_.string());
    check_room_for_frames(run, path_, false);
    writer_.emplace(path_, origin, run.simulation().suspension(), least_frame_points(run));
    prepare_output(path_, if_exists_ == IfExists::overwrite);  // a job may have come and gone
    windings_.resize(run.state().shapes.size());
    count_turns(run);
    at_frame(run);
    writer_->save();
  }
  saved_time_ = run.frame_time();
  saved_at_ = Clock::now();
}

void Recorder::resume(Run& run, const RunOrigin& origin) {
  writer_.emplace(path_, origin);
  const RunReader stored(path_);
  check_same_problem(stored, run.problem(), run.settings(), run.simulation(), run.config());
  const double frame_time = stored.times().back();
  std::optional<Midway> now = stored.midway();
  if (!now || frame_time + now->since_frame >= run.settings().end * (1 - time_rounding)) {
    now = at_last_frame(stored, run.problem().flow.recycles());
  }
  windings_ = std::exchange(now->windings, {});
  if (windings_.size() != now->state.shapes.size()) windings_.clear();
  try {
    run.restore(frame_time, std::move(*now));
  } catch (const InputError&) {
    throw InputError("{}: cannot resume, because its checkpoint is damaged", path_.string());
  }
  for (const std::string& line : stored.warnings()) {
    const std::size_t topic = line.find(' ') + 1;
    const std::size_t colon = line.find(": ", topic);
    if (colon != std::string::npos)
      run.warn(line.substr(topic, colon - topic), line.substr(colon + 2));
  }
  check_room_for_frames(run, path_, true);
  resumed_ = true;
}

/// Frames that come fast are saved together, which keeps saving to a twentieth of the time.
void Recorder::before_step(Run& run, double /*duration*/) {
  using namespace std::chrono_literals;
  constexpr std::size_t most_queued = 8U << 20U;  // bytes
  const bool has_frames = run.frame_time() > saved_time_;
  const Clock::duration least_wait = has_frames ? 200ms : 60'000ms;
  if (Clock::now() - saved_at_ > std::max(least_wait, 20 * last_save_took_)) {
    save(run, !has_frames);
  } else if (writer_->queued_bytes() > most_queued) {
    write(run, [&] { return writer_->unload(); });
  }
}

void Recorder::count_turns(const Run& run) {
  for (std::size_t i = 0; i < windings_.size(); ++i)
    windings_[i] = winding_of(run.state().shapes[i], windings_[i]);
}

void Recorder::after_step(Run& run, double /*duration*/) {
  count_turns(run);
  const State& state = run.state();
  if (!state.flagged.empty())
    writer_->add_flagged(state.flagged[state.counters.steps % state.flagged.size()]);
}

void Recorder::at_frame(Run& run) {
  const InPhase phase(Phase::output);
  writer_->queue_frame(run.frame_time(), run.now(), windings_);
}

void Recorder::at_pause(Run& run, bool failed) {
  if (!(failed && failed_)) save(run, !failed);
}

void Recorder::save(const Run& run, bool with_state) {
  write(run, [&] {
    const bool between_frames = with_state && run.now().since_frame > 0;
    std::optional<Midway> midway;
    if (between_frames) midway.emplace(run.now()).windings = windings_;
    writer_->save(std::move(midway));
    return true;
  });
}

/// `writing` returns whether the run file now holds every frame.
void Recorder::write(const Run& run, const std::function<bool()>& writing) {
  const InPhase phase(Phase::output);
  const Clock::time_point began = Clock::now();
  try {
    if (failed_) throw std::runtime_error(path_.string() + ": an earlier save has failed");
    writer_->set_warnings(run.warnings());
    if (!writing()) return;
  } catch (const std::runtime_error& error) {
    failed_ = true;
    throw std::runtime_error(
        fmt::format("{} (it holds the frames up to t = {:g}, and --resume goes on from there)",
                    error.what(), saved_time_));
  }
  saved_time_ = run.frame_time();
  saved_at_ = Clock::now();
  last_save_took_ = saved_at_ - began;
}

}  // namespace mlarm
