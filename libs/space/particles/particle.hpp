#pragma once

// Internal: this header may change in any release.

#include <array>
#include <optional>
#include <string_view>

#include "marching/signal.hpp"
#include "space/surface/harmonics.hpp"

namespace mlarm::space {

enum class Kind { red_cell, capsule, vesicle, drop, rigid };

inline constexpr std::array all_kinds{Kind::red_cell, Kind::capsule, Kind::vesicle, Kind::drop,
                                      Kind::rigid};

/// Its key in a config, and its group in a run file.
constexpr const char* group_of(Kind kind) {
  constexpr std::array names{"red_cells", "capsules", "vesicles", "drops", "rigid_bodies"};
  return names[std::size_t(kind)];
}

constexpr bool is_elastic(Kind kind) { return kind == Kind::red_cell || kind == Kind::capsule; }

/// Whether the labels slide over the surface, and are no material points.
constexpr bool slides(Kind kind) { return kind == Kind::vesicle || kind == Kind::drop; }

enum class ElasticLaw { skalak, neo_hookean };

/// What a particle is made of. With µm, s and Pa·s, the units are those in brackets.
///
/// A capsule stores this energy in each unit of its area at rest, where λ₁ and λ₂ are the principal
/// stretches, I₁ = λ₁² + λ₂² − 2, and I₂ = λ₁²λ₂² − 1:
///
///     neo-Hookean   G/2 (I₁ − 1 + 1/(I₂ + 1))
///     Skalak        G/4 (I₁² + 2I₁ − 2I₂ + C I₂²)
///
/// In each unit of present area, bending adds κ/2 (2H − c₀)² for the mean curvature H (Helfrich's
/// law), and a drop has σ. A membrane whose rate of strain is D dissipates 2η |D − ½ tr D|² there
/// (Boussinesq and Scriven's law). A vesicle's membrane bends, but does not stretch.
struct Material {
  /// The same in units of a particle's radius and of the fluid's viscosity. Times keep their unit,
  /// so each modulus becomes a rate.
  Material reduced(double radius, double viscosity) const {
    const double scale = viscosity * radius;
    return {law,
            shear_modulus / scale,
            dilation_ratio,
            bending_rigidity / (scale * radius * radius),
            spontaneous_curvature * radius,
            membrane_viscosity / scale,
            surface_tension / scale,
            viscosity_contrast,
            excess_density * radius / viscosity};
  }

  bool operator==(const Material&) const = default;

  ElasticLaw law = ElasticLaw::skalak;
  double shear_modulus = 0;          ///< G (µN/m)
  double dilation_ratio = 0;         ///< C
  double bending_rigidity = 0;       ///< κ (1e-18 J)
  double spontaneous_curvature = 0;  ///< c₀ (1/µm)
  double membrane_viscosity = 0;     ///< η (µN·s/m)
  double surface_tension = 0;        ///< σ (µN/m)
  double viscosity_contrast = 1;     ///< λ, the viscosity inside over that outside
  double excess_density = 0;         ///< over the fluid's; only its product with gravity counts
};

/// A pair of optical tweezers. Opposite forces act round the two points of the starting shape that
/// lie farthest along `direction`, with the weight exp(−4d²/patch²) at the distance d.
struct Pull {
  Signal force;
  Vector direction = Vector::UnitX();
  double patch = 2;
};

struct Particle {
  Kind kind = Kind::capsule;
  Material material = {};
  Series shape = {};  ///< at the start
  Series rest = {};   ///< on the same labels: where a capsule has no elastic stress
  std::optional<Pull> pull = {};
  std::int64_t population = 1;  ///< among those of its kind
};

}  // namespace mlarm::space
