#include "space/config/particle_config.hpp"

#include "space/surface/samples.hpp"
#include "storage/signal_entry.hpp"

namespace mlarm::space {
namespace {

/// A healthy human red cell, in µm, s and Pa·s. The moduli and the membrane's viscosity are those
/// of the calibrated model in the repository cselab/tRBC-UQ, rounded. The dilation ratio stands for
/// a constant area, which it holds to 0.5 %.
constexpr Material red_cell{.law = ElasticLaw::skalak,
                            .shear_modulus = 5,
                            .dilation_ratio = 100,
                            .bending_rigidity = 0.2,
                            .membrane_viscosity = 0.4};
constexpr double haemoglobin_viscosity = 6e-3;  // at 37 °C

constexpr double least_contrast = 0.01;
constexpr double most_contrast = 20;

std::vector<std::string> material_keys(Kind kind) {
  std::vector<std::string> keys{"excess_density"};
  if (kind == Kind::rigid) return keys;
  keys.insert(keys.end(), {"viscosity_contrast", "inner_viscosity", "membrane_viscosity"});
  if (kind == Kind::drop) {
    keys.emplace_back("surface_tension");
    return keys;
  }
  keys.insert(keys.end(), {"bending_rigidity", "spontaneous_curvature"});
  if (is_elastic(kind)) keys.insert(keys.end(), {"law", "shear_modulus", "dilation_ratio", "pull"});
  return keys;
}

double read_contrast(const Section& entry, Kind kind, double viscosity) {
  if (entry.has("viscosity_contrast") && entry.has("inner_viscosity"))
    entry.refuse("inner_viscosity", "cannot be given beside viscosity_contrast");
  if (entry.has("viscosity_contrast") || (kind != Kind::red_cell && !entry.has("inner_viscosity")))
    return entry.between("viscosity_contrast", least_contrast, most_contrast, 1);
  const double contrast = entry.positive("inner_viscosity", haemoglobin_viscosity) / viscosity;
  if (contrast < least_contrast * (1 - 1e-12) || contrast > most_contrast * (1 + 1e-12)) {
    entry.refuse(
        "inner_viscosity",
        fmt::format("is {:.3g} times fluid.viscosity, but that contrast must be from {} to {}",
                    contrast, least_contrast, most_contrast));
  }
  return contrast;
}

Material read_material(const Section& entry, Kind kind, double viscosity) {
  Material m =
      kind == Kind::red_cell ? red_cell : Material{.dilation_ratio = is_elastic(kind) ? 1.0 : 0};
  m.excess_density = entry.number("excess_density", 0);
  if (kind == Kind::rigid) return m;
  m.viscosity_contrast = read_contrast(entry, kind, viscosity);
  m.membrane_viscosity = read_at_least_zero(entry, "membrane_viscosity", m.membrane_viscosity);
  if (kind == Kind::drop) {
    m.surface_tension = entry.positive("surface_tension");
    return m;
  }
  m.bending_rigidity = kind == Kind::vesicle
                           ? entry.positive("bending_rigidity", 1)
                           : read_at_least_zero(entry, "bending_rigidity", m.bending_rigidity);
  m.spontaneous_curvature = entry.number("spontaneous_curvature", 0);
  if (kind == Kind::vesicle) return m;
  m.shear_modulus = entry.positive(
      "shear_modulus", kind == Kind::red_cell ? std::optional(m.shear_modulus) : std::nullopt);
  if (entry.choice("law", {"skalak", "neo_hookean"}, "skalak") == "skalak") {
    m.dilation_ratio = entry.between("dilation_ratio", 0, 1e6, m.dilation_ratio);
  } else {
    if (entry.has("dilation_ratio")) entry.refuse("dilation_ratio", "is for the law skalak");
    m.law = ElasticLaw::neo_hookean;
  }
  return m;
}

Pull read_pull(const Section& section) {
  allow_keys(section, {"force", "direction", "patch"});
  return {read_varying(section, "force"), read_direction(section, "direction", Vector::UnitX()),
          section.positive("patch", Pull().patch)};
}

void check_particle(const Section& entry, const Particle& particle) {
  const Moments moments(particle.shape);
  if (particle.kind == Kind::vesicle && moments.reduced_volume() > 0.9999) {
    entry.refuse(
        "",
        "is a sphere, which cannot deform without stretching. Give it a reduced_volume of at "
        "most 0.9999, or use rigid_bodies");
  }
  if (particle.pull && particle.pull->patch < 0.1 * moments.radius())
    entry.section("pull").refuse("patch", "must be at least a tenth of the particle's radius");
}

}  // namespace

std::vector<std::string> particle_keys(Kind kind) {
  std::vector<std::string> keys = shape_keys(kind);
  std::ranges::copy(material_keys(kind), std::back_inserter(keys));
  return keys;
}

std::vector<Particle> read_particles(const Section& entry, Kind kind, double viscosity) {
  const Material material = read_material(entry, kind, viscosity);
  const std::optional<Pull> pull =
      entry.has("pull") ? std::optional(read_pull(entry.section("pull"))) : std::nullopt;
  std::vector<Particle> particles = read_shapes(entry, kind);
  for (Particle& particle : particles) {
    particle.material = material;
    particle.pull = pull;
    check_particle(entry, particle);
  }
  return particles;
}

}  // namespace mlarm::space
