#pragma once

// Internal: this header may change in any release.

#include "particle/kind.hpp"
#include "storage/hdf5_file.hpp"

// The groups of a run file that hold the particles of each kind but vesicles.

namespace mlarm {

/// The particles of one kind. They follow each other in every list.
struct ParticleGroup {
  const ParticleKind* kind;
  std::size_t count;

  std::string prefix() const { return kind->group + "/"; }
};

std::vector<ParticleGroup> groups_of(const std::vector<Particle>& particles);

/// Creates the groups, with their properties and without frames.
void write_particles(Hdf5File& file, const std::vector<Particle>& particles);

/// Checks that each has so many frames.
std::vector<ParticleGroup> read_groups(const Hdf5File& file, std::size_t frames);

std::vector<Curve> read_group_shapes(const Hdf5File& file, const ParticleGroup& group,
                                     std::size_t frame);

/// With the shapes of the first frame.
std::vector<Particle> read_particles(const Hdf5File& file, const ParticleGroup& group);

}  // namespace mlarm
