#pragma once

// Internal: this header may change in any release.

#include "space/problem/problem.hpp"
#include "storage/section.hpp"

namespace mlarm::space {

/// Whether a config has `dimension: 3`. Throws InputError unless that is absent, 2 or 3.
bool has_three_dimensions(const Section& root);

/// A problem without its particles.
Problem read_surroundings(const Section& root);

/// A problem and its settings, read and checked. docs/three_dimensions.md describes the keys.
struct RunConfig {
  /// Throws InputError with the file, the line and the key. A run that goes on from a `resumed`
  /// file takes its fills from there, since another CPU would pack them in another way.
  explicit RunConfig(const Section& root, bool cuda = false,
                     const std::optional<Path>& resumed = {});

  Problem problem;
  Settings settings;
  std::optional<Path> model;  ///< the folder of the networks, unless the solver is `implicit`
  std::string text;           ///< with its defaults filled in
};

}  // namespace mlarm::space
