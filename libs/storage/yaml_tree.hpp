#pragma once

// Internal: this header may change in any release.

#include <string>
#include <string_view>

namespace YAML {
class Node;
}

namespace mlarm {

/// The tree of a YAML text, in which each alias has become a copy, so that a value written in one
/// place changes no other. Merge keys (`<<: *name`) are carried out. Every fault is an InputError
/// that names `source`.
YAML::Node parse_yaml(const std::string& text, const std::string& source);

/// For a message: the name of a character in `text` that looks like a space but is none to YAML,
/// with the remedy. Empty if there is no such character.
std::string false_space_in(std::string_view text);

}  // namespace mlarm
