#pragma once

// Internal: this header may change in any release.

#include "problem/random_fill.hpp"
#include "storage/section.hpp"

namespace mlarm {

/// The `vesicle` and `vesicles` of a config. They are read before the flow, because a channel is
/// sized for them, and placed after it, because a fill needs the walls.
class VesicleEntries {
 public:
  /// If it `may_choose_points` and none are given, it takes as many as the shapes need.
  explicit VesicleEntries(const Section& root, bool may_choose_points = false);

  Index points() const { return points_; }
  bool has_points() const { return has_points_; }  ///< whether the config gives them
  double largest_perimeter() const;
  std::size_t count(const FlowConfig& flow) const;

  /// In the order given. Refuses vesicles that overlap or are not in the fluid.
  Vesicles placed(const FlowConfig& flow, const std::vector<Particle>& others = {}) const;

  /// Those that no fill places.
  Vesicles given() const;

 private:
  struct Entry {
    Section section;
    Vesicles given = {};  ///< empty for a fill
    std::optional<RandomFill> fill = {};
  };

  void read_entries(const std::vector<Section>& sections, const Material& defaults);

  Index points_;
  bool has_points_;
  std::vector<Entry> entries_;
};

}  // namespace mlarm
