#pragma once

// Internal: this header may change in any release.

#include "loop/array_engine.hpp"
#include "space/config/run_config.hpp"
#include "space/stepping/course.hpp"

namespace mlarm::space {

/// The engine of three dimensions. Its steps do not heed the frames, which are interpolated.
class SpaceEngine final : public ArrayEngine {
 public:
  /// Throws InputError if the run would not fit in memory, or its model is damaged.
  explicit SpaceEngine(RunConfig config);

  const Problem& problem() const { return config_.problem; }

  void start() const override;
  bool has_reached(const Leg& leg) const override { return !is_before(time(), leg.aim); }
  double planned_step(const Leg& leg) const override;
  std::optional<double> step_toward(const Leg& leg, double planned,
                                    const MayGoOn& may_go_on) override;
  void mark_frame(double time) override;

  std::int64_t steps() const override { return stepper().history.steps; }
  std::string resolution() const override;
  std::string summary(double seconds) const override;

  /// Such as "2 capsules, 1 drop".
  std::string contents() const;

  NamedArrays frame() const override;
  Origin origin() const override;
  NamedArrays state() const override;
  void restore(const NamedArrays& state) override;
  std::unique_ptr<ArrayEngine> tighter_copy() const override;
  double distance_from(const ArrayEngine& tighter) const override;
  bool keeps_paths() const override;

 private:
  const Stepper& stepper() const { return course_.stepper(); }
  Index greatest_degree() const;
  Index grid_degree() const;  ///< that holds this frame and all earlier ones

  RunConfig config_;
  mutable Course course_;           ///< a run that is resumed need not find its first state
  mutable Index frame_degree_ = 0;  ///< the greatest of any frame so far
  Index grid_degree_ = 0;           ///< the same, with what refinements have added
};

}  // namespace mlarm::space
