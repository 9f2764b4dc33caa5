#pragma once

// Internal: this header may change in any release.

#include "loop/engine.hpp"
#include "runfile/run_file.hpp"
#include "simulation/simulation.hpp"

namespace mlarm {

/// What the engines of two dimensions share: the problem, its state, the run file and `--verify`.
/// `Run` explains the functions that it has too.
class PlaneEngine : public Engine {
 public:
  /// `config` is the problem's source, or null. Throws InputError.
  PlaneEngine(const Problem& problem, const RunSettings& settings, Scheme scheme,
              const RunConfig* config);

  const Simulation& simulation() const { return simulation_; }
  const Problem& problem() const { return problem_; }
  const RunSettings& settings() const { return settings_; }
  const RunConfig* config() const { return config_.get(); }
  const Midway& now() const;
  const State& state() const { return now().state; }
  void restore(double frame_time, Midway now);

  /// Whether the scheme chooses the points on the membranes, which may then grow.
  virtual bool chooses_points() const = 0;

  /// The points of each membrane in the run file, until a frame needs more.
  Index least_frame_points() const {
    return chooses_points() ? Problem().points : problem_.shape_points();
  }

  /// What one frame adds to the run file.
  double frame_bytes(Index points) const;

  /// Throws a KeyError if the frames to come have no room in `out`; see loop/disk_space.hpp.
  void check_room(const Path& out, bool extending) const;

  void start() const final { now(); }
  void mark_frame(double time) final;
  std::int64_t steps() const final { return state().counters.steps; }
  NamedArrays frame() const final;
  std::unique_ptr<RunStore> new_store(const Path& path) final;
  std::unique_ptr<Verification> new_verification() const final;

 protected:
  /// Whether this scheme can go on from a state, such as one from a file.
  virtual bool can_go_on_from(const State& state) const = 0;

  /// The part of the summary that all schemes have.
  std::string totals(double seconds) const;

  void set_since_frame(double since_frame);

  /// To change it. The engine must have started.
  Midway& present() { return now_; }

 private:
  RunSettings settings_;
  Simulation simulation_;
  Problem problem_;
  std::unique_ptr<const RunConfig> config_;
  mutable Midway now_;  ///< empty until it is first needed, since a start is costly
};

}  // namespace mlarm
