#pragma once

#include "io/hdf5_file.hpp"
#include "vesicle/suspension.hpp"

namespace mlarm {

/// What a run file says about how it was made.
struct RunOrigin {
  std::string config;          ///< resolved
  std::string model_checksum;  ///< empty if the run uses no model
};

/// A file that `simulate` wrote; docs/formats.md describes it.
class RunReader {
 public:
  explicit RunReader(const Path& path);

  RunOrigin origin() const { return {file_.text("config"), file_.text("model_checksum")}; }
  const std::vector<double>& times() const { return times_; }
  std::vector<Curve> shapes(std::size_t frame) const;
  std::vector<Material> materials() const;
  std::vector<WallLoad> wall_loads(std::size_t frame) const;

  /// Shapes that were too far from the model's training data, one of each step that had any.
  std::vector<Curve> flagged_shapes() const;

  /// The state at the last frame.
  State checkpoint() const;

 private:
  Hdf5File file_;
  std::vector<double> times_;
};

/// Writes a run frame by frame. A frame counts once its time is in /time, which is written last,
/// and checkpoints alternate between two places, so the last frame that counts always has one.
class RunWriter {
 public:
  /// Starts a new file.
  RunWriter(const Path& path, const RunOrigin& origin, const Suspension& suspension, Index points);
  /// Goes on with an existing one.
  RunWriter(const Path& path, const RunOrigin& origin);

  void add_frame(double time, const State& state);

  /// Keeps a flagged shape, to be written with the next frame. Only the first 10,000 are kept.
  void add_flagged(const Curve& shape);

 private:
  void append(const std::string& name, std::size_t row, std::size_t rows, const double* values);

  FileLock lock_;
  Hdf5File file_;
  std::vector<Curve> flagged_;
};

}  // namespace mlarm
