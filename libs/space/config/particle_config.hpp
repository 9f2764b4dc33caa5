#pragma once

// Internal: this header may change in any release.

#include "space/config/shape_config.hpp"

namespace mlarm::space {

/// Blood plasma at 37 °C, in Pa·s. It is the default beside red cells, whose own defaults have
/// units.
inline constexpr double plasma_viscosity = 1.2e-3;

std::vector<std::string> particle_keys(Kind kind);

/// The particles that those keys of an entry give, in a fluid of this viscosity.
std::vector<Particle> read_particles(const Section& entry, Kind kind, double viscosity);

}  // namespace mlarm::space
