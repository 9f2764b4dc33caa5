#pragma once

#include "datagen/distinct_shapes.hpp"
#include "datagen/settings.hpp"
#include "datagen/stretch.hpp"

namespace mlarm {

/// The distinct standard shapes of a data set, with the stretch and the role of each.
class Library {
 public:
  explicit Library(const DatagenSettings& settings)
      : settings_(settings), distinct_(settings.min_distance) {}

  enum class Rounds { cut, whole };

  /// Draws on `source` until `count` more shapes are in, and with `whole` to the end of that round.
  /// `name` is its section of the config.
  void collect(const std::string& name, const ShapeSource& source, std::size_t count,
               Rounds rounds = Rounds::cut);

  /// Adds the new shapes of a stretch, up to a total of `limit`.
  void add(const Stretch& stretch, bool held_out, std::size_t limit);

  const std::vector<Curve>& shapes() const { return distinct_.shapes(); }
  const std::vector<std::int64_t>& stretches() const { return stretches_; }
  const std::vector<std::int64_t>& roles() const { return roles_; }
  std::size_t offered() const { return offered_; }

 private:
  const DatagenSettings& settings_;
  DistinctShapes distinct_;
  std::vector<std::int64_t> stretches_;
  std::vector<std::int64_t> roles_;
  std::int64_t stretch_count_ = 0;
  std::size_t offered_ = 0;
};

}  // namespace mlarm
