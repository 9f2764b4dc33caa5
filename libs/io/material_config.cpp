#include "io/material_config.hpp"

namespace mlarm {

double read_contrast(const Section& section, const Material& defaults) {
  return section.between("viscosity_contrast", 0.1, 20, defaults.viscosity_contrast);
}

std::vector<std::string> with_material_keys(std::vector<std::string> keys) {
  keys.insert(keys.end(), {"perimeter", "reduced_area", "bending_rigidity", "viscosity_contrast"});
  return keys;
}

Material read_material(const Section& section, const Material& defaults) {
  return {
      section.positive("perimeter", defaults.perimeter),
      section.between("reduced_area", least_reduced_area, most_reduced_area, defaults.reduced_area),
      section.positive("bending_rigidity", defaults.bending_rigidity),
      read_contrast(section, defaults)};
}

}  // namespace mlarm
