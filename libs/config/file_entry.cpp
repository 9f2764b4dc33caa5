#include "config/file_entry.hpp"

#include "import/curve_file.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

namespace mlarm {

std::vector<std::string> with_file_keys(std::vector<std::string> keys) {
  keys.insert(keys.end(), {"file", "frame", "curve", "variable", "layout", "decimal", "smoothing"});
  return keys;
}

std::optional<double> read_smoothing(const Section& entry) {
  if (!entry.has("smoothing")) return {};
  const std::string word = lower_case(entry.word("smoothing"));
  for (const char* automatic : {"auto", "true", "on", "yes"}) {
    if (word == automatic) return {};
  }
  for (const char* none : {"off", "false", "no", "none"}) {
    if (word == none) return 0;
  }
  if (!(parse_number(word).value_or(-1) >= 0))
    entry.refuse("smoothing", "must be auto, off, or a length in the units of the file");
  return entry.number("smoothing");
}

EntryPoints read_entry_points(const Section& entry, CurveChoice choice) {
  constexpr std::int64_t last_frame = 1'000'000'000;
  if (entry.has("frame")) choice.frame = entry.integer("frame", -last_frame, last_frame);
  if (entry.has("variable")) choice.variable = entry.word("variable");
  if (entry.has("layout")) {
    choice.layout = entry.choice("layout", {"rows", "ves2d"}) == "rows"
                        ? CurveChoice::Layout::rows
                        : CurveChoice::Layout::ves2d;
  }
  if (entry.has("decimal")) {
    choice.decimal = entry.choice("decimal", {"point", "comma"}) == "point"
                         ? CurveChoice::Decimal::point
                         : CurveChoice::Decimal::comma;
  }
  choice.smoothing = read_smoothing(entry);
  const Path path = entry.path("file");
  EntryPoints found{read_point_lists(path, choice), {}, choice};
  std::size_t first = 0;
  if (entry.has("curve")) {
    first = entry.integer("curve", 1, std::ssize(found.lists)) - 1;
    found.lists = {PointList(found.lists[first])};
  }
  for (std::size_t i = 0; i < found.lists.size(); ++i)
    found.names.push_back(curve_name(path, first + i));
  return found;
}

std::vector<Curve> read_entry_curves(
    const Section& entry, bool walls,
    const std::function<Curve(const PointList&, const std::string&)>& use) {
  const EntryPoints file = read_entry_points(entry, {walls});
  return parallel_map(file.lists.size(),
                      [&](std::size_t i) { return use(file.lists[i], file.names[i]); });
}

}  // namespace mlarm
