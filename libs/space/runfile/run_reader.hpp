#pragma once

// Internal: this header may change in any release.

#include "space/runfile/run_arrays.hpp"

namespace mlarm::space {

/// Whether a file is a readable HDF5 file that says that it holds a run in three dimensions.
bool is_run(const Path& path);

/// Reads a run file. Its functions throw InputError if that is damaged.
class RunReader {
 public:
  explicit RunReader(const Path& path);

  const Path& path() const { return file_.path(); }
  std::string config() const { return file_.text("config"); }
  const std::vector<double>& times() const { return times_; }

  /// They have no tweezers, which only the config knows.
  const std::vector<Particle>& particles() const { return particles_; }

  /// Of all particles, each at the degree that it had.
  std::vector<Snapshot> snapshots(std::size_t frame) const;

  /// An array with one number for each frame, such as `pressure_drop`. It is empty if absent.
  std::vector<double> over_time(const std::string& name) const;

  /// The sum over all particles.
  Tensor stresslet(std::size_t frame) const;

 private:
  Array finite(const std::string& name, std::size_t rank,
               std::optional<std::size_t> frame = {}) const;
  std::vector<Series> series(const std::string& name, std::size_t count,
                             std::optional<std::size_t> frame = {}) const;

  Hdf5File file_;
  std::vector<double> times_;
  std::vector<Particle> particles_;
};

}  // namespace mlarm::space
