#include "storage/section.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <sstream>

#include "storage/yaml_limits.hpp"
#include "storage/yaml_tree.hpp"
#include "support/checks.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

void apply_override(const YAML::Node& root, const std::string& assignment) {
  const std::size_t equals = assignment.find('=');
  if (equals == std::string::npos || equals == 0) {
    throw InputError("--set {}: expected KEY=VALUE", assignment);
  }
  std::string keys = assignment.substr(0, equals);
  std::erase(keys, ']');
  std::ranges::replace(keys, '[', '.');
  std::istringstream parts(keys);
  if (std::ranges::count(keys, '.') > deepest_nesting) {
    throw InputError("--set {}: nested deeper than the limit of {}", excerpt(assignment),
                     deepest_nesting);
  }
  YAML::Node node = root;
  for (std::string part; std::getline(parts, part, '.');) {
    if (node.IsSequence()) {
      const double index = parse_number(part).value_or(-1);
      if (!(index >= 0 && index < double(node.size()))) {
        throw InputError("--set {}: '{}' is not an index below {}", assignment, part, node.size());
      }
      node.reset(node[std::size_t(index)]);
    } else if (node.IsScalar()) {
      throw InputError("--set {}: there is a single value where '{}' would be", assignment, part);
    } else {
      node.reset(node[part]);
    }
  }
  node = parse_yaml(assignment.substr(equals + 1), "--set " + assignment);
}

bool same_value(const std::string& a, const std::string& b) {
  return a == b || (parse_number(a) && parse_number(a) == parse_number(b));
}

void collect_differences(const YAML::Node& a, const YAML::Node& b, const std::string& name,
                         std::vector<std::string>& found) {
  if (a && b && a.IsMap() && b.IsMap()) {
    std::set<std::string> keys;
    for (const auto& entry : a) keys.insert(entry.first.Scalar());
    for (const auto& entry : b) keys.insert(entry.first.Scalar());
    for (const std::string& key : keys) {
      collect_differences(a[key], b[key], name.empty() ? key : fmt::format("{}.{}", name, key),
                          found);
    }
  } else if (a && b && a.IsSequence() && b.IsSequence() && a.size() == b.size()) {
    for (std::size_t i = 0; i < a.size(); ++i) {
      collect_differences(a[i], b[i], fmt::format("{}[{}]", name, i), found);
    }
  } else if (!a || !b || !a.IsScalar() || !b.IsScalar() || !same_value(a.Scalar(), b.Scalar())) {
    found.push_back(name);
  }
}

}  // namespace

Section::Section(const YAML::Node& node, Path file, std::string name)
    : node_(std::make_shared<YAML::Node>(node)), file_(std::move(file)), name_(std::move(name)) {
  if (!node.IsMap()) refuse("", "expected keys with values, as in {key: value}");
}

Section Section::load(const Path& file, const std::vector<std::string>& overrides) {
  std::error_code unreadable;  // which `read_text` explains
  const std::uintmax_t size = std::filesystem::file_size(file, unreadable);
  if (!unreadable && size > largest_config) {
    throw InputError("{}: larger than the limit of 8 MB for a config", file.string());
  }
  return parse(read_text(file), file, overrides);
}

Section Section::parse(const std::string& text, const Path& file,
                       const std::vector<std::string>& overrides) {
  Section root(parse_yaml(text, file.string()), file, "");
  for (const std::string& assignment : overrides) apply_override(*root.node_, assignment);
  return root;
}

std::string Section::full_name(const std::string& key) const {
  return name_.empty() || key.empty() ? name_ + key : name_ + "." + key;
}

void Section::refuse(const std::string& key, const std::string& cause) const {
  int line = name_.empty() ? -1 : node_->Mark().line;
  std::string written = node_->IsScalar() ? node_->Scalar() : key;
  if (node_->IsMap()) {
    for (const auto& entry : *node_) {
      const bool is_key = entry.first.Scalar() == key;
      // A copied mapping has no line of its own, but its keys have.
      if (is_key || (line < 0 && !name_.empty())) line = entry.first.Mark().line;
      const bool is_of_pair = key == "0" || key == "1";  // such a key has no line of its own
      if (is_key && is_of_pair && line < 0) line = entry.second.Mark().line;
      if (is_key && entry.second.IsScalar()) written += entry.second.Scalar();
    }
  }
  const std::string name = full_name(excerpt(key));
  const std::string space = false_space_in(written);
  throw InputError("{}{}: {}{}{}", file_.string(), line < 0 ? "" : fmt::format(":{}", line + 1),
                   name.empty() ? "" : name + ": ", cause,
                   space.empty() ? "" : ". It holds " + space);
}

void Section::refuse_at(const KeyError& error) const {
  const std::string step = error.key.substr(0, error.key.find('.'));
  const std::string rest = error.key.substr(std::min(error.key.size(), step.size() + 1));
  const std::size_t bracket = step.find('[');
  const std::string key = step.substr(0, bracket);
  if (!key.empty() && has(key)) {
    const YAML::Node value = std::as_const(*node_)[key];
    const bool is_item = bracket != std::string::npos && value.IsSequence();
    const YAML::Node inner = is_item ? value[std::stoul(step.substr(bracket + 1))] : value;
    if (inner && inner.IsMap() && (is_item || !rest.empty()))
      Section(inner, file_, full_name(step)).refuse_at({rest, error.cause});
  }
  refuse(error.key, error.cause);
}

std::vector<std::string> Section::keys() const {
  std::vector<std::string> found;
  for (const auto& entry : *node_) found.push_back(entry.first.Scalar());
  return found;
}

void Section::allow(const std::vector<std::string>& known) const {
  std::set<std::string> seen;
  for (const std::string& key : keys()) {
    if (std::ranges::find(known, key) == known.end()) {
      refuse(key, fmt::format("unknown key; did you mean '{}'? The keys here are: {}",
                              nearest_word(key, known), fmt::join(known, ", ")));
    }
    if (!seen.insert(key).second) refuse(key, "given twice");
  }
}

bool Section::has(const std::string& key) const { return std::as_const(*node_)[key].IsDefined(); }

bool Section::is_list(const std::string& key) const {
  return has(key) && std::as_const(*node_)[key].IsSequence();
}

bool Section::is_mapping(const std::string& key) const {
  return has(key) && std::as_const(*node_)[key].IsMap();
}

bool Section::is_empty_list(const std::string& key) const {
  return is_list(key) && std::as_const(*node_)[key].size() == 0;
}

Section Section::by_places(const std::string& key, std::size_t count) const {
  const YAML::Node items = required(key);
  if (!items.IsSequence() || items.size() != count)
    refuse(key, fmt::format("expected a list of {} numbers", count));
  YAML::Node all(YAML::NodeType::Map);
  for (std::size_t place = 0; place < count; ++place) all[std::to_string(place)] = items[place];
  return {all, file_, full_name(key)};
}

Section Section::pair(const std::string& key) const { return by_places(key, 2); }
Section Section::triple(const std::string& key) const { return by_places(key, 3); }

void Section::inherit(const Section& from, const std::string& key) const {
  if (from.has(key) && !has(key)) (*node_)[key] = YAML::Clone(from.required(key));
}

bool Section::flag(const std::string& key, bool otherwise) const {
  const std::string given =
      choice(key, {"true", "false", "yes", "no", "on", "off"}, otherwise ? "true" : "false");
  const bool value = given == "true" || given == "yes" || given == "on";
  (*node_)[key] = value ? "true" : "false";
  return value;
}

YAML::Node Section::required(const std::string& key) const {
  if (!has(key)) refuse(key, "is required but missing");
  YAML::Node value = (*node_)[key];
  if (value.IsNull()) refuse(key, "has no value");
  return value;
}

double Section::to_number(const std::string& key, const YAML::Node& value) const {
  if (!value.IsScalar()) refuse(key, "expected a number");
  const std::optional<double> number = parse_number(value.Scalar());
  if (!number || !std::isfinite(*number)) {
    refuse(key, fmt::format("'{}' is not a finite number", excerpt(value.Scalar())));
  }
  return *number;
}

double Section::number(const std::string& key, std::optional<double> otherwise) const {
  if (otherwise && !has(key)) (*node_)[key] = fmt::format("{}", *otherwise);
  return to_number(key, required(key));
}

double Section::positive(const std::string& key, std::optional<double> otherwise) const {
  const double value = number(key, otherwise);
  checked([&] { require_positive(key, value); });
  return value;
}

double Section::between(const std::string& key, double low, double high,
                        std::optional<double> otherwise) const {
  const double value = number(key, otherwise);
  checked([&] { require_between(key, value, low, high); });
  return value;
}

std::int64_t Section::integer(const std::string& key, std::int64_t low, std::int64_t high,
                              std::optional<std::int64_t> otherwise) const {
  const double value = between(key, double(low), double(high), otherwise);
  if (value != std::round(value))
    refuse(key, fmt::format("must be a whole number, but is {}", value));
  return std::int64_t(value);
}

std::int64_t Section::whole_number(const std::string& key,
                                   std::optional<std::int64_t> otherwise) const {
  constexpr std::int64_t largest = std::int64_t{1} << 53U;  // up to here a double is exact
  return integer(key, -largest, largest, otherwise);
}

std::string Section::word(const std::string& key,
                          const std::optional<std::string>& otherwise) const {
  if (otherwise && !has(key)) (*node_)[key] = *otherwise;
  const YAML::Node value = required(key);
  if (!value.IsScalar()) refuse(key, "expected a single value");
  return std::string(trimmed(value.Scalar()));
}

std::string Section::choice(const std::string& key, const std::vector<std::string>& options,
                            const std::optional<std::string>& otherwise) const {
  const std::string given = word(key, otherwise);
  std::string value = lower_case(given);
  if (std::ranges::find(options, value) == options.end()) {
    refuse(key,
           fmt::format("unknown value '{}'; did you mean '{}'? The choices are: {}", excerpt(given),
                       nearest_word(value, options), fmt::join(options, ", ")));
  }
  (*node_)[key] = value;
  return value;
}

std::vector<double> Section::numbers(const std::string& key, std::size_t count) const {
  const YAML::Node items = required(key);
  if (!items.IsSequence() || (count > 0 && items.size() != count)) {
    refuse(key, count > 0 ? fmt::format("expected a list of {} numbers", count)
                          : "expected a list of numbers");
  }
  std::vector<double> values;
  for (const YAML::Node& item : items) values.push_back(to_number(key, item));
  return values;
}

std::complex<double> Section::point(const std::string& key) const {
  const std::vector<double> xy = numbers(key, 2);
  return {xy[0], xy[1]};
}

std::vector<std::complex<double>> Section::points(const std::string& key) const {
  const YAML::Node items = required(key);
  const char* expected = "expected a list of points, as in [[0, 0], [1, 0], [0, 1]]";
  if (!items.IsSequence() || items.size() == 0) refuse(key, expected);
  std::vector<std::complex<double>> values;
  for (const YAML::Node& item : items) {
    if (!item.IsSequence() || item.size() != 2) refuse(key, expected);
    values.emplace_back(to_number(key, item[0]), to_number(key, item[1]));
  }
  return values;
}

std::vector<std::vector<double>> Section::rows(const std::string& key, std::size_t count,
                                               std::size_t columns) const {
  const YAML::Node items = required(key);
  const std::string expected = fmt::format("expected {} rows of {} numbers", count, columns);
  if (!items.IsSequence() || items.size() != count) refuse(key, expected);
  std::vector<std::vector<double>> values;
  for (const YAML::Node& item : items) {
    if (!item.IsSequence() || item.size() != columns) refuse(key, expected);
    values.emplace_back();
    for (const YAML::Node& number : item) values.back().push_back(to_number(key, number));
  }
  return values;
}

Path Section::path(const std::string& key) const { return file_.parent_path() / word(key); }

Section Section::section(const std::string& key) const {
  if (!has(key) || (*node_)[key].IsNull()) (*node_)[key] = YAML::Node(YAML::NodeType::Map);
  return {(*node_)[key], file_, full_name(key)};
}

std::vector<Section> Section::list(const std::string& key) const {
  const YAML::Node items = required(key);
  if (!items.IsSequence() || items.size() == 0)
    refuse(key, "expected a list with at least one entry");
  std::vector<Section> sections;
  for (const YAML::Node& item : items) {
    sections.push_back({item, file_, fmt::format("{}[{}]", full_name(key), sections.size())});
  }
  return sections;
}

std::string Section::text() const { return YAML::Dump(*node_) + "\n"; }

std::vector<std::string> differing_keys(const std::string& first, const std::string& second) {
  std::vector<std::string> found;
  collect_differences(parse_yaml(first, "stored config"), parse_yaml(second, "config"), "", found);
  return found;
}

}  // namespace mlarm
