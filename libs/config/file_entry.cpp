#include "config/file_entry.hpp"

#include "import/curve_file.hpp"
#include "runfile/run_file.hpp"
#include "storage/host.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

constexpr std::array drawing_keys{"layer", "units", "join", "invert", "fluid_at"};

std::int64_t read_frame_number(const Section& entry) {
  constexpr std::int64_t last_frame = 1'000'000'000;
  return entry.has("frame") ? entry.integer("frame", -last_frame, last_frame) : -1;
}

/// Scaled as the entry says.
std::vector<PointList> lists_of_file(const Section& entry, const CurveChoice& choice) {
  if (host().read_outlines) {
    if (auto outlines = host().read_outlines(entry, choice.walls)) return std::move(*outlines);
  }
  std::vector<PointList> lists = read_point_lists(entry.path("file"), choice);
  for (const char* key : drawing_keys) {
    if (entry.has(key)) entry.refuse(key, "is only for drawings and images");
  }
  const double scale = entry.has("scale") ? entry.positive("scale") : 1;
  for (PointList& list : lists) {
    for (Complex& point : list) point *= scale;
  }
  return lists;
}

}  // namespace

std::vector<std::string> with_file_keys(std::vector<std::string> keys) {
  keys.insert(keys.end(),
              {"file", "frame", "curve", "variable", "layout", "decimal", "smoothing", "scale"});
  keys.insert(keys.end(), drawing_keys.begin(), drawing_keys.end());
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

std::size_t frame_of_entry(const Section& entry, const RunReader& run) {
  return chosen_frame({.frame = read_frame_number(entry)}, run.times().size(), run.path().string());
}

EntryPoints read_entry_points(const Section& entry, CurveChoice choice) {
  if (entry.has("frame")) choice.frame = read_frame_number(entry);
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
  if (!entry.has("file"))
    return {{entry.points("polygon")},
            {fmt::format("{}: {}.polygon", entry.file().string(), entry.name())},
            choice};
  const Path path = entry.path("file");
  EntryPoints found{lists_of_file(entry, choice), {}, choice};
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
