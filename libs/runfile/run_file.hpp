#pragma once

#include <memory>

#include "problem/suspension.hpp"
#include "runfile/particle_io.hpp"
#include "storage/swapped_file.hpp"

// docs/formats.md describes a run file. These arrays are only for mlarm itself:
//
//     /periodic/lattice     [2, 2]: the two translations by which the domain repeats. A channel's
//                           second is 0
//     /periodic/driving     [4]: 1 if the flux is given and 0 if the pressure drop is; its x and y;
//                           the shear rate
//     /periodic/row_offset  [1]: the offset of the rows at time 0; 0 if absent
//     /drives/K             each part of the driving that changes with time: its signal, and what
//                           the signal multiplies
//     /flagged              [shapes, points, 2]: shapes that took an exact step, one from each step
//                           that had any; at most 10,000
//     /checkpoint           the stepper's state: `0` or `1` at the last frame, by whether its
//                           number is even or odd, and `midway` between frames

namespace mlarm {

/// What a run file says about how it was made.
struct RunOrigin {
  std::string config;          ///< as YAML, with every default filled in
  std::string model_checksum;  ///< empty if the run uses no model
  /// Whether `config` also shows what a program changed after reading it. Some older files hold
  /// only what was read.
  bool shows_edits = false;
};

/// Where a run stands, at a frame or between two.
struct Midway {
  State state;
  double since_frame = 0;  ///< the time since the last frame
  std::vector<Complex>
      shifts;  ///< as `RunReader::shifts`, for all particles; empty without recycling
  std::vector<Complex> tracer_shifts = {};  ///< likewise
  std::vector<Complex> windings = {};       ///< as `RunReader::windings`; only a recorder sets them
};

/// The arrays of a run file that hold the lists of a `Midway`.
inline constexpr std::array<std::pair<const char*, std::vector<Complex> Midway::*>, 3> midway_lists{
    {{"checkpoint/midway/shift", &Midway::shifts},
     {"checkpoint/midway/tracer_shift", &Midway::tracer_shifts},
     {"checkpoint/midway/winding", &Midway::windings}}};

/// A file that `simulate` wrote; docs/formats.md describes it. If the run is still going, this is
/// the file as it was when it was opened. Damage is an InputError, when that part is read.
class RunReader {
 public:
  explicit RunReader(const Path& path);

  RunOrigin origin() const {
    return {file_.text("config"), file_.text("model_checksum"),
            file_.has_attribute("config_shows_edits")};
  }
  const std::vector<double>& times() const { return times_; }
  std::vector<Curve> shapes(std::size_t frame) const;
  std::vector<ScalarField> tension(std::size_t frame) const;
  /// How far recycling has moved each vesicle back. Add it to a position for an unbroken path.
  std::vector<Complex> shifts(std::size_t frame) const;
  std::vector<Material> materials() const;
  /// Of each vesicle, from 1.
  std::vector<std::int64_t> populations() const;
  /// The `winding_of` each vesicle, or each particle of a `kind`. Older files have none.
  std::vector<Complex> windings(std::size_t frame, const ParticleKind* kind = nullptr) const;
  /// Whether it was begun by a release that did not yet count turns, nor tell populations.
  bool is_from_early_release() const { return !file_.has("population"); }

  /// The particles that are not vesicles, as they are in the first frame.
  std::vector<Particle> particles() const;
  // Like `shapes` and `shifts`, for those of one kind. There may be none.
  std::vector<Curve> shapes_of(const ParticleKind& kind, std::size_t frame) const;
  std::vector<Complex> shifts_of(const ParticleKind& kind, std::size_t frame) const;
  Eigen::ArrayXcd tracers(std::size_t frame) const;
  std::vector<Complex> tracer_shifts(std::size_t frame) const;

  std::vector<Curve> wall_curves() const;
  /// Empty for a file that does not hold them.
  std::vector<VectorField> wall_velocities() const;
  std::vector<WallLoad> wall_loads(std::size_t frame) const;

  /// How the domain repeats and what drives it. The lattice is empty unless it is periodic.
  Periodicity periodicity() const;
  /// What changes with time. The drives lack their imposed flows, which the config has.
  std::vector<Drive> drives() const;
  /// Zero unless the domain is periodic, or a channel with a given pressure drop.
  Throughput throughput(std::size_t frame) const;
  bool has_throughput() const { return file_.has("pressure_drop"); }
  /// The vesicles' arrivals at the outlets. Only a run with error control lists them.
  std::optional<std::vector<Passage>> passages() const;

  /// Shapes that took an exact step because they were unlike the model's training data. There is
  /// one from each step that had any.
  std::vector<Curve> flagged_shapes() const;

  /// What the run has warned of, each a line that begins with `warning:`.
  std::vector<std::string> warnings() const;

  /// The state at the last frame.
  State checkpoint() const;

  /// The state at a time after the last frame, if the run was stopped there.
  std::optional<Midway> midway() const;

  std::size_t vesicle_count() const { return file_.extent("position")[1]; }
  const Path& path() const { return file_.path(); }

 private:
  std::vector<VectorField> numbered_fields(const std::string& group) const;
  std::vector<Complex> points_at(const std::string& name, std::size_t frame,
                                 std::size_t count) const;
  /// The vesicles are followed by so many `others`.
  void check_shapes(const std::vector<Curve>& shapes, std::size_t others,
                    const std::string& place) const;

  Hdf5File file_;
  std::vector<double> times_;
  std::vector<Material> materials_;
  std::vector<ParticleGroup> groups_;
  std::size_t other_count_ = 0;
  bool simulated_ = false;  ///< it holds a resolved config, so its shapes are those of vesicles
};

/// Writes a run frame by frame, into a SwappedFile: each save is there whole or not at all.
class RunWriter {
 public:
  /// Starts a new file, which appears with the first save.
  RunWriter(const Path& path, const RunOrigin& origin, const Suspension& suspension, Index points);
  /// Goes on with an existing one.
  RunWriter(const Path& path, const RunOrigin& origin);

  /// Queues a frame and saves it.
  void add_frame(double time, const State& state);

  void queue_frame(double time, const State& state, const std::vector<Complex>& shifts = {});
  void queue_frame(double time, const Midway& now, const std::vector<Complex>& windings);
  std::size_t queued_bytes() const;

  /// Writes what is queued, with the state at the last frame and any later one.
  void save(std::optional<Midway> midway = {});

  /// Frees the memory of what is queued. It is saved too, unless a save is costly on this file
  /// system; then it waits on the disk for the next `save`. Returns whether it was saved.
  bool unload();

  /// Keeps the shape of an exact step, for the next save. Only the first 10,000 are kept.
  void add_flagged(const Curve& shape);

  /// All the warnings of the run so far, for the next save.
  void set_warnings(const std::vector<std::string>& warnings);

 private:
  struct Queue;

  void queue_values(const std::string& name, const double* values, std::size_t count);
  /// Parts a list over all particles among the arrays of their kinds.
  void queue_by_kind(const std::string& name, std::span<const Complex> values);

  SwappedFile file_;
  std::shared_ptr<Queue> queue_;
  std::vector<ParticleGroup> groups_;
  std::size_t flagged_count_ = 0;
  std::size_t warning_count_ = 0;
  Suspension sliding_;  ///< just enough of it to give the lattice at any time
  bool has_throughput_ = false;
  bool deferred_ = false;  ///< frames wait on the disk
};

inline constexpr const char* run_format = "mlarm run";
inline constexpr std::int64_t run_version = 2;

/// Where the state at a frame is kept while that frame is the last.
inline std::string checkpoint_group(std::size_t frame) {
  return frame % 2 == 0 ? "checkpoint/0" : "checkpoint/1";
}

}  // namespace mlarm
