#pragma once

// Internal: this header may change in any release.

#include "loop/engine.hpp"

namespace mlarm {

/// An engine whose whole state is some named arrays. From that it gets a run file that is whole at
/// every moment, resuming, and `--verify`.
///
/// The file has `time`, and each array of a frame with the frames as its first axis. The arrays of
/// the state lie under `checkpoint/`.
class ArrayEngine : public Engine {
 public:
  struct Origin {
    std::string format;  ///< the name of the file's format
    std::int64_t version = 1;
    /// YAML. A resumed run must have the same, but for `time.end` and `time.save_every`.
    std::string config;
    NamedArrays constants = {};  ///< they are stored once, and a resumed run must have them too
    /// Takes an earlier frame's array to a new extent. Without it, the arrays must keep theirs.
    std::function<Array(const Array&, const Extent&)> widened = {};
    std::string model_checksum = {};  ///< empty if the run uses no model
  };

  virtual Origin origin() const = 0;

  /// All but the clock and the warnings. To restore it must give the same steps, bit for bit.
  virtual NamedArrays state() const = 0;
  /// Throws InputError or std::out_of_range if the arrays are not those of this problem.
  virtual void restore(const NamedArrays& state) = 0;

  /// An engine for the same problem, whose error is far smaller. It may be at any time up to this
  /// one's, and is then taken there.
  virtual std::unique_ptr<ArrayEngine> tighter_copy() const = 0;

  /// How far this engine is from that copy, at the same time, as a share of what its tolerance
  /// allows.
  virtual double distance_from(const ArrayEngine& tighter) const = 0;

  /// Whether the tolerance still bounds that distance. Chaotic paths part in the end.
  virtual bool keeps_paths() const { return true; }

  std::unique_ptr<RunStore> new_store(const Path& path) final;
  std::unique_ptr<Verification> new_verification() const final;
};

}  // namespace mlarm
