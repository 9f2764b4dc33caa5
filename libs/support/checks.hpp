#pragma once

// Internal: this header may change in any release.

#include <cmath>

#include "support/error.hpp"

// Checks of single values. Each throws a KeyError about `key`.

namespace mlarm {

inline void require(bool holds, const std::string& key, const std::string& cause) {
  if (!holds) throw KeyError(key, cause);
}

inline void require_finite(const std::string& key, double value) {
  if (!std::isfinite(value)) throw KeyError(key, fmt::format("must be finite, but is {}", value));
}

inline void require_positive(const std::string& key, double value) {
  require_finite(key, value);
  if (value <= 0) throw KeyError(key, fmt::format("must be positive, but is {}", value));
}

inline void require_between(const std::string& key, double value, double low, double high) {
  if (value >= low && value <= high) return;
  throw KeyError(key, fmt::format("must be from {} to {}, but is {}", low, high, value));
}

/// Calls `check`, and puts `outer` before the key of any KeyError that it throws.
template <typename Check>
auto within(const std::string& outer, const Check& check) {
  try {
    return check();
  } catch (const KeyError& error) {
    throw KeyError(error.key.empty() ? outer : outer + "." + error.key, error.cause);
  }
}

}  // namespace mlarm
