#pragma once

// Internal: this header may change in any release.

#include "space/stepping/accuracy.hpp"
#include "space/stepping/coupled_step.hpp"

namespace mlarm::space {

/// All that the steps carry along. A stepper that is given a copy goes on with the same bits.
struct History {
  std::vector<double> times;  ///< from the newest on; empty before the start
  std::vector<Track> tracks;
  std::array<double, 2> strains{};  ///< at the two newest times
  double next_step = 0;
  std::int64_t order = 1;
  std::int64_t last_order = 1;  ///< of the step that led to the newest time
  std::int64_t steps_at_order = 0;
  std::int64_t steps = 0;
  std::int64_t iterations = 0;
  FactorAge age;
  double wall_spacing = 0;                  ///< in a channel
  std::shared_ptr<const ChannelWall> wall;  ///< it is built again if it is missing
};

/// A particle at one moment, in the problem's units.
struct Snapshot {
  /// The best that is known of where it is. Its forces and strains are those of `shape`.
  const Series& surface() const { return refined.size() > 0 ? refined : shape; }

  Series shape, velocity;
  double pressure = 0;  ///< these three are as in `Motion`
  Tensor stresslet = Tensor::Zero();
  double flow_rate = 0;
  Series refined = {};  ///< the shape with a network's refinement, or empty
};

/// What a step could not resolve.
struct Doubts {
  std::optional<std::size_t> lacks_degrees;  ///< a particle whose tail is too large at the highest
  std::optional<std::size_t> too_thin;       ///< one whose own quadrature has not met its bound
  bool has_contact = false;
};

/// Steps by the backward differentiation formulas, of orders 1 to 5, and chooses the steps and
/// the orders. It raises a degree whose tail is too large. All forces are implicit. Only the
/// layers' kernels stay as they are on the extrapolated shapes, which is as accurate as the
/// formula, and does not limit the step.
class Stepper {
 public:
  /// The `problem` must outlive this.
  Stepper(const Problem& problem, const Settings& settings, const Accuracy& accuracy,
          const std::vector<Index>& degrees);

  /// Finds the velocities at time 0, unless that has been done. Throws RunFailure, as `step` does.
  void start();
  Doubts step();

  double time() const { return history.times.empty() ? 0 : history.times[0]; }
  double time_since_jump() const;  ///< of a signal, or else since the start

  Index degree(std::size_t i) const { return history.tracks[i].body->degree; }
  std::vector<Index> degrees() const;
  void set_degree(std::size_t i, Index degree);

  /// The rate at which strain builds up: the gradient that the particles meet, and their sinking.
  double strain_rate(double time) const;
  double strain_rate() const { return strain_rate(time()); }

  // These four are for any time within the last step.
  Series shape_at(std::size_t i, double time) const;        ///< in the body's units
  SurfaceState state_at(std::size_t i, double time) const;  ///< of a capsule
  std::vector<Snapshot> at(double time) const;
  double strain_at(double time) const;

  /// Says which of these would cross, if any.
  std::optional<std::string> crossing_of(const std::vector<Snapshot>& snapshots, double time) const;

  const Accuracy& accuracy() const { return accuracy_; }

  History history;
  double tail_room = 1;  ///< a factor on `Accuracy::shape_tail`

 private:
  struct Attempt;

  std::optional<std::string> lack_of_memory(double of_wall = 0) const;
  Weights weights_at(double time) const;
  void restart();
  double step_end() const;
  StepPoint point_of(std::size_t i, double end, const StepWeights& weights) const;
  std::unique_ptr<Equations> integrated(std::size_t i, StepPoint point, bool& is_too_thin);
  Films uncrossed_films(const std::vector<Series>& shapes, double time, bool are_final) const;
  Surroundings surroundings_of(const std::vector<Series>& shapes, double time);
  Attempt attempt(double end);
  double allowed_error(std::size_t i, const Attempt& attempt) const;
  double error_ratio(const Attempt& attempt, std::int64_t order) const;
  bool raise_degrees(Attempt& attempt);
  void accept(const Attempt& attempt);

  const Problem* problem_;
  Settings settings_;
  Accuracy accuracy_;
  FilmRule film_rule_;
  double driving_rate_, sinking_rate_;
};

}  // namespace mlarm::space
