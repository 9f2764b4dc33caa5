#include <algorithm>

#include "import/point_lists.hpp"
#include "import/text_table.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

// Octave's text format holds named variables. Each begins with comments such as "# name: X",
// "# type: matrix", "# rows: 64" and "# columns: 2". Any other text is one table.

namespace mlarm {
namespace {

struct OctaveVariable {
  std::string name;
  std::string type = {};
  std::optional<double> rows = {};
  std::optional<double> columns = {};
  std::string_view text = {};  ///< from its name to the next variable's
  int lines_before = 0;
  std::size_t lines_of_values = 0;
};

std::vector<OctaveVariable> octave_variables(std::string_view text) {
  constexpr std::size_t most_variables = 10'000;
  std::vector<OctaveVariable> variables;
  for (int number = 0; !text.empty() && variables.size() <= most_variables; ++number) {
    const std::string_view line = take_line(text);
    const auto value_of = [&](std::string_view key) {
      return line.starts_with(key) ? std::optional(trimmed(line.substr(key.size()))) : std::nullopt;
    };
    const auto name = value_of("# name:");
    if (name && text.starts_with("# type:"))
      variables.push_back({.name = std::string(*name), .text = line, .lines_before = number});
    const bool has_values = !trimmed(line).empty() && !line.starts_with('#');
    if (variables.empty()) {
      if (has_values) break;
      continue;
    }
    OctaveVariable& variable = variables.back();
    variable.text = {variable.text.data(), line.data() + line.size()};
    variable.lines_of_values += std::size_t(has_values);
    if (const auto type = value_of("# type:")) variable.type = *type;
    if (const auto rows = value_of("# rows:")) variable.rows = parse_number(*rows);
    if (const auto columns = value_of("# columns:")) variable.columns = parse_number(*columns);
  }
  return variables;
}

bool is_matrix(const OctaveVariable& variable) {
  return variable.type.ends_with("matrix") && variable.type.find("complex") == std::string::npos &&
         variable.type.find("sparse") == std::string::npos &&
         variable.rows.value_or(0) * variable.columns.value_or(0) >= 6;
}

}  // namespace

std::vector<PointList> parse_text_curves(std::string_view text, const std::string& file,
                                         const CurveChoice& choice) {
  std::vector<OctaveVariable> variables = octave_variables(text);
  const auto is_sized = [](const OctaveVariable& variable) { return variable.rows.has_value(); };
  if (variables.size() <= 1 && std::ranges::none_of(variables, is_sized)) {
    if (!choice.variable.empty())
      choice.tell(fmt::format("{} is a plain table, so its variable has no effect", file));
    return read_text_table({text, file}, file, choice);
  }
  std::erase_if(variables, [](const OctaveVariable& variable) { return !is_matrix(variable); });
  std::vector<std::string> names;
  names.reserve(variables.size());
  for (const OctaveVariable& variable : variables) names.push_back(variable.name);
  const OctaveVariable& chosen =
      *std::ranges::find(variables, chosen_variable(names, file, choice), &OctaveVariable::name);
  if (double(chosen.lines_of_values) != chosen.rows) {
    throw InputError("{}: {} is damaged or cut short: it has {} rows, not {}", file, chosen.name,
                     chosen.lines_of_values, chosen.rows.value_or(0));
  }
  return read_text_table({chosen.text, file, chosen.lines_before}, file, choice);
}

}  // namespace mlarm
