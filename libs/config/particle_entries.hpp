#pragma once

// Internal: this header may change in any release.

#include "config/vesicle_entries.hpp"

namespace mlarm {

/// The particles of a config that are not vesicles. Like those, they are read before the flow and
/// placed after it.
class ParticleEntries {
 public:
  explicit ParticleEntries(const Section& root);

  double largest_perimeter() const;

  /// Gives the problem these particles and the vesicles. Fills come last, the largest particles
  /// first.
  void place(const VesicleEntries& vesicles, Problem& problem) const;

 private:
  struct Entry {
    Section section;
    std::vector<Particle> given;  ///< for a fill, the one that it copies
    std::optional<RandomFill> fill = {};
  };

  std::vector<Entry> entries_;
};

/// The keys at the top of a config that say what is in the fluid and what acts on it.
std::vector<std::string> content_keys();

Complex read_gravity(const Section& root);
double read_roughness(const Section& root);
std::optional<Adhesion> read_adhesion(const Section& root);

/// `tracers`, `gravity` and `adhesion`, for a problem that has its particles.
void read_additions(const Section& root, Problem& problem);

/// The keys of a fill that do not depend on what it places.
RandomFill read_fill_region(const Section& fill);

}  // namespace mlarm
