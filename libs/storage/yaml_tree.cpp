#include "storage/yaml_tree.hpp"

#include <yaml-cpp/yaml.h>

#include <array>
#include <set>
#include <sstream>

#include "storage/yaml_limits.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

bool is_merge(const YAML::Node& key, const YAML::Node& value) {
  return key.IsScalar() && key.Scalar() == "<<" && (value.IsMap() || value.IsSequence());
}

/// A node of the same kind as `from`, without its children.
YAML::Node shell_of(const YAML::Node& from) {
  YAML::Node shell = from.IsScalar() ? YAML::Node(from.Scalar()) : YAML::Node(from.Type());
  shell.SetStyle(from.Style());
  return shell;
}

void copy_children(const YAML::Node& from, YAML::Node& to);

/// The entries of `from` whose keys are not `taken`, and then those that it merges. A key is its
/// original node, which knows its line; nothing ever writes to a key.
void copy_entries(const YAML::Node& from, YAML::Node& to, std::set<std::string>& taken) {
  std::vector<YAML::Node> merged;
  std::set<std::string> own;
  for (const auto& entry : from) {
    if (is_merge(entry.first, entry.second)) {
      if (entry.second.IsMap()) merged.push_back(entry.second);
      for (std::size_t k = 0; entry.second.IsSequence() && k < entry.second.size(); ++k)
        merged.push_back(entry.second[k]);
    } else if (!taken.contains(entry.first.Scalar())) {
      own.insert(entry.first.Scalar());
      YAML::Node child = shell_of(entry.second);
      to.force_insert(entry.first, child);
      copy_children(entry.second, child);
    }
  }
  taken.merge(own);
  for (const YAML::Node& each : merged) {
    if (!each.IsMap()) throw YAML::Exception(each.Mark(), "'<<' can merge only mappings");
    copy_entries(each, to, taken);
  }
}

/// A child joins its parent while it is still empty. The other way round, yaml-cpp would take a
/// time that grows with the square of the size.
void copy_children(const YAML::Node& from, YAML::Node& to) {
  std::set<std::string> taken;
  if (from.IsMap()) copy_entries(from, to, taken);
  if (!from.IsSequence()) return;
  for (const YAML::Node& item : from) {
    YAML::Node child = shell_of(item);
    to.push_back(child);
    copy_children(item, child);
  }
}

/// Names a false space, or a tab that indents, on the line of a fault of syntax or close above it.
void refuse_bad_blanks(const std::string& text, const std::string& source, int fault_line) {
  constexpr int reach = 3;  // lines; the parser often notices only at the next key
  std::istringstream lines(text);
  std::string line;
  for (int number = 1; number <= fault_line && std::getline(lines, line); ++number) {
    const std::string_view code = std::string_view(line).substr(0, line.find('#'));
    if (number + reach < fault_line || trimmed(code).empty()) continue;
    std::string cause = false_space_in(code);
    if (code.find('\t') < code.find_first_not_of(" \t-"))
      cause = "a tab in the indentation; YAML takes only spaces there";
    if (!cause.empty()) throw InputError("{}:{}: not valid YAML: {}", source, number, cause);
  }
}

}  // namespace

std::string false_space_in(std::string_view text) {
  constexpr std::array<std::pair<const char*, const char*>, 7> spaces{
      {{"\u00A0", "a no-break space (U+00A0)"},
       {"\u202F", "a narrow no-break space (U+202F)"},
       {"\u2002", "an en space (U+2002)"},
       {"\u2003", "an em space (U+2003)"},
       {"\u2009", "a thin space (U+2009)"},
       {"\u200B", "a zero-width space (U+200B)"},
       {"\u3000", "a full-width space (U+3000)"}}};
  for (const auto& [letter, name] : spaces) {
    if (text.find(letter) != std::string_view::npos)
      return fmt::format("{}; type a plain space in its place", name);
  }
  return "";
}

YAML::Node parse_yaml(const std::string& text, const std::string& source) {
  try {
    check_yaml_limits(text, source);
    YAML::Node root = YAML::Load(text);
    if (text.find('*') == std::string::npos) return root;
    YAML::Node copy = shell_of(root);
    copy_children(root, copy);
    return copy;
  } catch (const YAML::Exception& error) {
    refuse_bad_blanks(text, source, error.mark.line + 1);
    throw InputError("{}:{}: not valid YAML: {}", source, error.mark.line + 1, excerpt(error.msg));
  }
}

}  // namespace mlarm
