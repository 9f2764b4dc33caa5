#pragma once

// Internal: this header may change in any release.

#include <functional>
#include <map>
#include <memory>

#include "loop/frame_clock.hpp"
#include "loop/warnings.hpp"
#include "storage/hdf5_file.hpp"

namespace mlarm {

struct Array {
  Extent extent;
  std::vector<double> values;  ///< the last index runs fastest
};

/// By their names in a run file, such as `drops/position`.
using NamedArrays = std::map<std::string, Array>;

inline std::size_t bytes_of(const NamedArrays& arrays) {
  std::size_t count = 0;
  for (const auto& entry : arrays) count += entry.second.values.size();
  return count * sizeof(double);
}

class RunStore;
class Verification;

/// A problem with the scheme that solves it. This is all that the `RunLoop` and the front ends know
/// of either. A new engine should derive from `ArrayEngine`, which supplies the last two functions.
class Engine {
 public:
  using Leg = FrameClock::Leg;
  /// To be asked again and again during long work within a step.
  using MayGoOn = std::function<bool()>;

  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  double time() const { return clock.time(); }

  /// Finds the first state, if that is costly and has been put off. Throws InputError.
  virtual void start() const {}

  virtual bool has_reached(const Leg& leg) const {
    return !is_before(clock.since_frame(), leg.span);
  }

  /// How long the next step toward the end of a leg is meant to be.
  virtual double planned_step(const Leg& leg) const = 0;

  /// Takes that step, moves the `clock`, and returns the duration. It returns nothing if it was
  /// told not to go on; it can then be saved, or called again. Throws RunFailure.
  virtual std::optional<double> step_toward(const Leg& leg, double planned,
                                            const MayGoOn& may_go_on) = 0;

  /// Called when all watchers have seen the step. It may warn, change the state, or throw
  /// RunFailure.
  virtual void after_step(double /*duration*/) {}

  virtual void mark_frame(double time) { clock.mark_frame(time); }

  /// Since time 0.
  virtual std::int64_t steps() const = 0;

  /// How the run is resolved at present, for the line of progress.
  virtual std::string resolution() const = 0;

  /// The line that ends a run, which has taken so many seconds.
  virtual std::string summary(double seconds) const = 0;

  /// What a frame would hold at the present time.
  virtual NamedArrays frame() const = 0;

  // The engine must outlive the use of these two.
  virtual std::unique_ptr<RunStore> new_store(const Path& path) = 0;
  virtual std::unique_ptr<Verification> new_verification() const = 0;

  FrameClock clock;
  Warnings warnings;
};

}  // namespace mlarm
