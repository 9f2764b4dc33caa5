#include "import/curve_file.hpp"

#include <fstream>

#include "geometry/measures.hpp"
#include "geometry/polygon.hpp"
#include "geometry/shapes.hpp"
#include "import/other_formats.hpp"
#include "import/outlines.hpp"
#include "problem/particle_kinds.hpp"
#include "runfile/run_file.hpp"
#include "support/error.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

std::string first_bytes(const Path& path) {
  std::string start(1024, ' ');
  std::error_code ignored;
  if (std::filesystem::is_regular_file(path, ignored)) {
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  }
  return start;
}

std::vector<PointList> read_run_curves(const Path& path, const CurveChoice& choice) {
  const RunReader run(path);
  const std::size_t frame = chosen_frame(choice, run.times().size(), path.string());
  const auto kind = std::ranges::find(particle_kinds(), choice.kind, &ParticleKind::group);
  const std::string wanted = !choice.kind.empty() ? choice.kind
                             : choice.walls       ? "walls"
                                                  : "vesicles";
  std::vector<PointList> lists;
  for (const Curve& curve : kind != particle_kinds().end() ? run.shapes_of(**kind, frame)
                            : choice.walls                 ? run.wall_curves()
                                                           : run.shapes(frame)) {
    lists.emplace_back(curve.begin(), curve.end());
  }
  if (lists.empty()) throw InputError("{}: holds no {}", path.string(), wanted);
  return lists;
}

/// `start` holds the file's first bytes.
std::vector<PointList> read_known_format(const Path& path, const std::string& start,
                                         const CurveChoice& choice) {
  const std::string extension = lower_case(path.extension().string());
  const std::string file = path.string();
  if (extension == ".bin") return parse_ves2d_curves(read_bytes(path), file, choice);
  if (is_run_file(path)) return read_run_curves(path, choice);
  if (choice.frame.value_or(0) != 0 && choice.frame != -1) {
    throw InputError("{}: has no frames to choose from", file);
  }
  if (start.starts_with("\x93NUMPY") || extension == ".npy") {
    return parse_npy_curves(read_bytes(path), file, choice);
  }
  // Octave saves text by default, whatever the name.
  if (extension == ".mat" && (start.starts_with("MATLAB") || start.find('\0') < 8)) {
    return read_mat_curves(path, choice);
  }
  return parse_text_curves(read_text(path), file, choice);
}

}  // namespace

bool is_run_file(const Path& path) {
  const std::string extension = lower_case(path.extension().string());
  return extension == ".h5" ||
         (extension != ".mat" && extension != ".rtdc" && first_bytes(path).starts_with("\x89HDF"));
}

std::vector<PointList> read_point_lists(const Path& path, const CurveChoice& choice) {
  const std::string start = first_bytes(path);
  refuse_other_format(path, start);
  try {
    return read_known_format(path, start, choice);
  } catch (const InputError&) {
    if (std::error_code ignored; std::filesystem::exists(path, ignored)) refuse_other_suffix(path);
    throw;
  }
}

std::string curve_name(const Path& path, std::size_t index) {
  return fmt::format("{}: curve {}", path.string(), index + 1);
}

Curve smooth_curve(const Eigen::ArrayXcd& polygon, Index points, const std::string& name) {
  constexpr Index fewest = 8;
  if (polygon.size() < fewest) {
    throw InputError("{} has {} distinct points; it needs {}", name, polygon.size(), fewest);
  }
  return checked_as_simple(curve_through(polygon, points), name);
}

Curve checked_as_simple(Curve curve, const std::string& name) {
  const auto crossing = curve.allFinite() ? find_crossing(outline(curve)) : std::nullopt;
  if (crossing || !(area(curve) > 0)) {
    const Complex place = crossing ? curve[crossing->first / outline_refinement] : curve[0];
    throw InputError(
        "{} is not a simple smooth curve at {} points: near ({:g}, {:g}) it is too thin or too "
        "sharp. Mend it there, or set a larger smoothing",
        name, curve.size(), place.real(), place.imag());
  }
  return curve;
}

std::vector<Curve> read_curves(const Path& path, Index points, const CurveChoice& choice) {
  const std::vector<PointList> lists = read_point_lists(path, choice);
  std::vector<std::string> names;
  for (std::size_t i = 0; i < lists.size(); ++i) names.push_back(curve_name(path, i));
  return vesicle_outlines(lists, names, points, choice);
}

}  // namespace mlarm
