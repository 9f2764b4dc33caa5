#pragma once

#include <chrono>

#include "simulation/run.hpp"

namespace mlarm {

/// An observer that writes a run's frames and checkpoints to a run file. The file is up to date
/// whenever the run pauses, and another job cannot write it while the recorder lives.
class Recorder final : public Observer {
 public:
  /// What to do if the file exists. To resume puts the run where the file's checkpoint left it, and
  /// is refused unless the file holds a run of the same problem.
  enum class IfExists { refuse, overwrite, resume };

  explicit Recorder(Path path, IfExists if_exists = IfExists::refuse);

  /// Whether the run goes on from the file's checkpoint.
  bool has_resumed() const { return resumed_; }

  void at_start(Run& run) override;
  void before_step(Run& run, double duration) override;
  void after_step(Run& run, double duration) override;
  void at_frame(Run& run) override;
  void at_pause(Run& run, bool failed) override;
  void while_checking(Run& run) override { before_step(run, 0); }

 private:
  using Clock = std::chrono::steady_clock;

  void resume(Run& run, const RunOrigin& origin);
  void count_turns(const Run& run);
  void save(const Run& run, bool with_state);
  void write(const Run& run, const std::function<bool()>& writing);

  Path path_;
  IfExists if_exists_;
  std::optional<RunWriter> writer_;
  std::vector<Complex> windings_;  ///< empty for a file that began without them
  bool resumed_ = false;
  bool failed_ = false;    ///< to write; frames may have been lost, so nothing may follow them
  double saved_time_ = 0;  ///< of the last frame in the file
  Clock::time_point saved_at_;
  Clock::duration last_save_took_{};
};

}  // namespace mlarm
