#pragma once

// Internal: this header may change in any release.

#include "space/particles/refinement.hpp"
#include "storage/files.hpp"

namespace mlarm::space {

/// A state, and the heights of the converged surface above it. They are kept in single precision.
struct Lesson {
  static Lesson of(std::int64_t run, const SurfaceState& state, const Eigen::VectorXd& heights);

  SurfaceState state() const;
  Eigen::VectorXd heights() const;

  /// One run in nine is kept from training.
  bool is_held_out() const { return run % 9 == 2; }

  std::int64_t run = 0;  ///< the number of the random case that it is from
  Index degree = 0;
  std::vector<float> values = {};
};

/// The data set that `datagen` writes for three dimensions.
///
///     /run, /degree  [lessons]
///     /values        those of each lesson in turn: the material as in a run file, the gradient,
///                    the series of the shape, velocity, rest shape and pull, and that of the
///                    heights
///
/// Its attributes are `config`, and `checksum` (the SHA-256 of the values).
struct Lessons {
  static bool are_in(const Path& path);

  /// Throws InputError if the file is damaged.
  static Lessons read(const Path& path);
  void write(const Path& path, const std::string& config) const;

  std::vector<Lesson> all = {};
  std::string checksum = {};  ///< of one that was read
};

}  // namespace mlarm::space
