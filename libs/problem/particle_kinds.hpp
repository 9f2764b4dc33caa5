#pragma once

#include "drop/drop.hpp"
#include "rigid/rigid_body.hpp"

namespace mlarm {

/// Every kind of particle but vesicles. A new kind needs only its entry here.
inline const std::vector<const ParticleKind*>& particle_kinds() {
  static const std::vector<const ParticleKind*> kinds{&rigid_bodies(), &drops()};
  return kinds;
}

}  // namespace mlarm
