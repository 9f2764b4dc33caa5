#include "loop/recording.hpp"

#include "support/profile.hpp"

namespace mlarm {

Recording::Recording(Path path, IfExists if_exists)
    : path_(std::move(path)), if_exists_(if_exists) {
  prepare_output(path_, if_exists_ != IfExists::refuse);
}

void Recording::at_start(RunLoop& loop) {
  if (store_) throw InputError("{}: a recorder can watch only one run", path_.string());
  const FrameClock& clock = loop.engine().clock;
  std::unique_ptr<RunStore> store = loop.engine().new_store(path_);
  if (if_exists_ == IfExists::resume && std::filesystem::exists(path_)) {
    store->resume();
    loop.forget_failure();
    resumed_ = true;
  } else {
    if (clock.time() > clock.frame_time())
      throw InputError("{}: a recorder must be added at the start or at a frame", path_.string());
    store->begin();
    prepare_output(path_, if_exists_ == IfExists::overwrite);  // a job may have come and gone
    store->queue_frame();
    store->save(false);
  }
  store_ = std::move(store);
  saved_time_ = clock.frame_time();
  saved_at_ = Clock::now();
}

/// Frames that come fast are saved together, which keeps saving to a twentieth of the time.
void Recording::before_step(RunLoop& loop, double /*planned*/) {
  using namespace std::chrono_literals;
  constexpr std::size_t most_queued = 8U << 20U;  // bytes
  const FrameClock& clock = loop.engine().clock;
  const bool has_frames = clock.frame_time() > saved_time_;
  const Clock::duration least_wait = has_frames ? 200ms : 60'000ms;
  if (Clock::now() - saved_at_ > std::max(least_wait, 20 * last_save_took_)) {
    save(clock, !has_frames);
  } else if (store_->queued_bytes() > most_queued) {
    write(clock, [&] { return store_->unload(); });
  }
}

void Recording::at_frame(RunLoop& /*loop*/) {
  const InPhase phase(Phase::output);
  store_->queue_frame();
}

void Recording::at_pause(RunLoop& loop, bool failed) {
  if (!(failed && failed_)) save(loop.engine().clock, !failed);
}

void Recording::save(const FrameClock& clock, bool with_state) {
  write(clock, [&] {
    store_->save(with_state && clock.since_frame() > 0);
    return true;
  });
}

/// `writing` returns whether the run file now holds every frame.
void Recording::write(const FrameClock& clock, const std::function<bool()>& writing) {
  const InPhase phase(Phase::output);
  const Clock::time_point began = Clock::now();
  try {
    if (failed_) throw std::runtime_error(path_.string() + ": an earlier save has failed");
    if (!writing()) return;
  } catch (const std::runtime_error& error) {
    failed_ = true;
    throw std::runtime_error(
        fmt::format("{} (it holds the frames up to t = {:g}, and --resume goes on from there)",
                    error.what(), saved_time_));
  }
  saved_time_ = clock.frame_time();
  saved_at_ = Clock::now();
  last_save_took_ = saved_at_ - began;
}

}  // namespace mlarm
