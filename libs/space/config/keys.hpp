#pragma once

// Internal: this header may change in any release.

#include <map>

#include "space/surface/harmonics.hpp"
#include "storage/section.hpp"

namespace mlarm::space {

/// Refuses any key that is not `known`. For a key of two dimensions, it names the one to use.
void allow_keys(const Section& section, const std::vector<std::string>& known);

/// [x, y, z].
Vector read_vector(const Section& section, const std::string& key,
                   const std::optional<Vector>& otherwise = {});

/// The same, with a length of 1.
Vector read_direction(const Section& section, const std::string& key, const Vector& otherwise);

double read_at_least_zero(const Section& section, const std::string& key, double otherwise);

}  // namespace mlarm::space
