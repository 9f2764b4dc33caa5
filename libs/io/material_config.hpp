#pragma once

#include "io/section.hpp"
#include "vesicle/material.hpp"

namespace mlarm {

inline constexpr double least_reduced_area = 0.3;
inline constexpr double most_reduced_area = 0.999;  // a circle's tension is not determined

/// `keys`, with those of a vesicle's material.
std::vector<std::string> with_material_keys(std::vector<std::string> keys);

Material read_material(const Section& section, const Material& defaults);
double read_contrast(const Section& section, const Material& defaults);

}  // namespace mlarm
