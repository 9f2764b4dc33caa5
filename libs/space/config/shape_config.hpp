#pragma once

// Internal: this header may change in any release.

#include "space/config/keys.hpp"
#include "space/particles/particle.hpp"

namespace mlarm::space {

/// The keys of a particle's entry that `read_shapes` takes.
std::vector<std::string> shape_keys(Kind kind);

/// The particles of an entry, with their shapes at the start and at rest but no material. There is
/// one, unless the entry names a run file.
std::vector<Particle> read_shapes(const Section& entry, Kind kind);

}  // namespace mlarm::space
