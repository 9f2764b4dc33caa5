#pragma once

// Internal: this header may change in any release.

#include <chrono>

#include "loop/run_loop.hpp"

namespace mlarm {

/// An engine's run file. The store knows what it holds, and a `Recording` when to write.
class RunStore {
 public:
  virtual ~RunStore() = default;

  // One of these two is called first. Both take the file's lock, and throw InputError if the frames
  // to come have no room.
  /// Starts a new file, which appears with the first save.
  virtual void begin() = 0;
  /// Puts the engine where the file's checkpoint left it. Refuses a file of another problem.
  virtual void resume() = 0;

  virtual void after_step() {}
  virtual void queue_frame() = 0;
  virtual std::size_t queued_bytes() const = 0;

  /// Writes what is queued, the warnings, and the state at the last frame. With `midway`, it also
  /// writes the present state, which lies after that frame.
  virtual void save(bool midway) = 0;

  /// Frees the memory of what is queued. Returns whether the run file now holds it; see
  /// `SwappedFile::apply_or_defer`.
  virtual bool unload() = 0;
};

/// Keeps a run file up to date whenever the run pauses, and nearly so while it goes.
class Recording final : public Watcher {
 public:
  enum class IfExists { refuse, overwrite, resume };

  /// Throws InputError if the file cannot be written, or must not be.
  Recording(Path path, IfExists if_exists);

  bool has_resumed() const { return resumed_; }

  void at_start(RunLoop& loop) override;
  void before_step(RunLoop& loop, double planned) override;
  void while_checking(RunLoop& loop) override { before_step(loop, 0); }
  void after_step(RunLoop& /*loop*/, double /*duration*/) override { store_->after_step(); }
  void at_frame(RunLoop& loop) override;
  void at_pause(RunLoop& loop, bool failed) override;

 private:
  using Clock = std::chrono::steady_clock;

  void save(const FrameClock& clock, bool with_state);
  void write(const FrameClock& clock, const std::function<bool()>& writing);

  Path path_;
  IfExists if_exists_;
  std::unique_ptr<RunStore> store_;
  bool resumed_ = false;
  bool failed_ = false;    ///< to write; frames may have been lost, so nothing may follow them
  double saved_time_ = 0;  ///< of the last frame in the file
  Clock::time_point saved_at_;
  Clock::duration last_save_took_{};
};

}  // namespace mlarm
