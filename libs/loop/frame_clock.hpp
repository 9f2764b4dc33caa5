#pragma once

// Internal: this header may change in any release.

#include <optional>

namespace mlarm {

/// Times that are closer than this, relatively, are the same.
inline constexpr double time_rounding = 1e-9;

inline bool is_before(double time, double later) { return time < later * (1 - time_rounding); }

/// The time of a run, and when its frames are due: at each multiple of an interval, and at its end.
///
/// The time is kept as that of the last frame, plus the time since. A checkpoint holds both, so a
/// resumed run rounds as an unbroken one does. A loop uses the clock like this:
///
///     while (const auto leg = clock.next_leg(target, true)) {
///       while (is_before(clock.since_frame(), leg->span)) clock.set_since_frame(…);  // steps
///       if (!leg->is_frame) break;
///       clock.mark_frame(leg->end);
///     }
class FrameClock {
 public:
  /// The way to the next frame, or to a pause before that.
  struct Leg {
    double end = 0;
    /// The multiple of the interval that `end` stands for, if any. Steps aim at this, and so do not
    /// depend on whether a frame was once the run's end.
    double aim = 0;
    double span = 0;  ///< from the last frame to that aim
    bool is_frame = false;
  };

  FrameClock() = default;
  FrameClock(double end, double interval) : end_(end), interval_(interval) {}

  double time() const { return frame_time_ + since_frame_; }
  double frame_time() const { return frame_time_; }
  double since_frame() const { return since_frame_; }
  double end() const { return end_; }

  /// Those that are still to be written, with the last one that was.
  double frames_to_come() const;

  /// Nothing if `target` is behind.
  std::optional<Leg> next_leg(double target, bool ends_with_frame) const;

  void set_since_frame(double since_frame) { since_frame_ = since_frame; }
  void mark_frame(double time) {
    frame_time_ = time;
    since_frame_ = 0;
  }

 private:
  double on_grid(double time) const;

  double end_ = 0;
  double interval_ = 1;
  double frame_time_ = 0;
  double since_frame_ = 0;
};

}  // namespace mlarm
