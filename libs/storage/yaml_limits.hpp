#pragma once

#include <string>

namespace mlarm {

inline constexpr std::size_t largest_config = 8U << 20U;  // bytes
inline constexpr int deepest_nesting = 64;
inline constexpr std::size_t most_yaml_values =
    2'000'000;  ///< an alias counts as all it stands for

/// Throws InputError for YAML that is past the last two limits, in which an alias refers to a value
/// that contains it, or that has a second document. It builds no tree. Faults of syntax are
/// YAML::Exception.
void check_yaml_limits(const std::string& text, const std::string& source);

}  // namespace mlarm
