#include "io/curve_file.hpp"

#include <fstream>

#include "geometry/measures.hpp"
#include "geometry/polygon.hpp"
#include "geometry/shapes.hpp"
#include "io/run_file.hpp"
#include "io/text.hpp"
#include "support/error.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

std::string first_bytes(const Path& path) {
  std::string start(8, ' ');
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored)) {
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  }
  return start;
}

std::vector<PointList> read_run_curves(const Path& path, const CurveChoice& choice) {
  const RunReader run(path);
  std::vector<PointList> lists;
  for (const Curve& curve :
       choice.walls ? run.wall_curves()
                    : run.shapes(chosen_frame(choice, run.times().size(), path.string()))) {
    lists.emplace_back(curve.begin(), curve.end());
  }
  if (lists.empty()) throw InputError("{}: holds no walls", path.string());
  return lists;
}

}  // namespace

std::vector<PointList> read_point_lists(const Path& path, const CurveChoice& choice) {
  const std::string start = first_bytes(path);
  const std::string extension = lower_case(path.extension().string());
  const std::string file = path.string();
  if (extension == ".bin") return parse_ves2d_curves(read_bytes(path), file, choice);
  if (extension == ".h5" || (start.starts_with("\x89HDF") && extension != ".mat")) {
    return read_run_curves(path, choice);
  }
  if (choice.frame.value_or(0) != 0 && choice.frame != -1) {
    throw InputError("{}: has no frames to choose from", file);
  }
  if (start.starts_with("\x93NUMPY") || extension == ".npy") {
    return parse_npy_curves(read_bytes(path), file, choice);
  }
  // Octave saves text by default, whatever the name.
  if (extension == ".mat" &&
      (start.starts_with("MATLAB") || start.find('\0') != std::string::npos)) {
    return read_mat_curves(path, choice);
  }
  return parse_text_curves(read_text(path), file, choice);
}

std::string curve_name(const Path& path, std::size_t index) {
  return fmt::format("{}: curve {}", path.string(), index + 1);
}

Curve smooth_curve(const Eigen::ArrayXcd& polygon, Index points, const std::string& name) {
  constexpr Index fewest = 8;
  if (polygon.size() < fewest) {
    throw InputError("{} has {} distinct points; it needs {}", name, polygon.size(), fewest);
  }
  Curve curve = curve_through(polygon, points);
  if (!curve.allFinite() || !(area(curve) > 0) || crosses_itself(outline(curve))) {
    throw InputError("{} is not a simple smooth curve at {} points", name, points);
  }
  return curve;
}

std::vector<Curve> read_curves(const Path& path, Index points, const CurveChoice& choice) {
  const std::vector<PointList> lists = read_point_lists(path, choice);
  return parallel_map(lists.size(), [&](std::size_t i) {
    return smooth_curve(simple_polygon(lists[i], curve_name(path, i)), points, curve_name(path, i));
  });
}

std::vector<std::string> with_file_keys(std::vector<std::string> keys) {
  keys.insert(keys.end(), {"file", "frame", "curve", "variable", "layout"});
  return keys;
}

std::vector<Curve> read_entry_curves(
    const Section& entry, bool walls,
    const std::function<Curve(const PointList&, const std::string&)>& use) {
  constexpr std::int64_t most_frames = 1'000'000'000;
  CurveChoice choice{walls};
  if (entry.has("frame")) choice.frame = entry.integer("frame", -most_frames, most_frames);
  if (entry.has("variable")) choice.variable = entry.word("variable");
  if (entry.has("layout")) {
    choice.layout = entry.choice("layout", {"rows", "ves2d"}) == "rows"
                        ? CurveChoice::Layout::rows
                        : CurveChoice::Layout::ves2d;
  }
  const Path path = entry.path("file");
  const std::vector<PointList> lists = read_point_lists(path, choice);
  const std::size_t first =
      entry.has("curve") ? entry.integer("curve", 1, std::ssize(lists)) - 1 : 0;
  return parallel_map(entry.has("curve") ? 1 : lists.size(), [&](std::size_t i) {
    return use(lists[first + i], curve_name(path, first + i));
  });
}

}  // namespace mlarm
