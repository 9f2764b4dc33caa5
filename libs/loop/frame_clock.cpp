#include "loop/frame_clock.hpp"

#include <algorithm>
#include <cmath>

namespace mlarm {

double FrameClock::frames_to_come() const {
  return std::ceil(std::max(0.0, end_ - frame_time_) / interval_ * (1 - time_rounding)) + 1;
}

double FrameClock::on_grid(double time) const {
  const double nearest = interval_ * std::round(time / interval_);
  return std::abs(nearest - time) <= time_rounding * time ? nearest : time;
}

std::optional<FrameClock::Leg> FrameClock::next_leg(double target, bool ends_with_frame) const {
  if (!is_before(frame_time_, target) || is_before(target, time())) return {};
  double next = interval_ * (std::floor(time() / interval_ * (1 + time_rounding)) + 1);
  const bool is_frame = ends_with_frame || !is_before(target, next);
  if (!is_frame || (ends_with_frame && !is_before(next, target))) next = target;
  return Leg{next, on_grid(next), on_grid(next) - on_grid(frame_time_), is_frame};
}

}  // namespace mlarm
