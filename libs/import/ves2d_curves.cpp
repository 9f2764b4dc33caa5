#include <algorithm>
#include <bit>
#include <cstring>

#include "import/point_lists.hpp"
#include "support/error.hpp"

// Every kind of .bin file is little-endian doubles, with no signature.
//
//     Ves2D:    N, vesicles, wall points, walls; all wall x; all wall y.
//               Each frame: all x; all y; all tension; area error; length error; time.
//     Ves2D with eight numbers (bioflume/ves2d):
//               N, vesicles, wall points, walls, then the points of an outer and of an inner wall,
//               and the counts of those; for each of these three groups, all x and all y.
//               Each frame: all x; all y; all tension; time.
//     Ves2Dpy:  N, vesicles; the first shapes. Each frame: time; the shapes, each as x and then y.

namespace mlarm {
namespace {

static_assert(std::endian::native == std::endian::little);

class Doubles {
 public:
  explicit Doubles(std::string_view bytes) : bytes_(bytes) {}

  std::size_t size() const { return bytes_.size() / sizeof(double); }

  double operator[](std::size_t j) const {
    double value = 0;
    std::memcpy(&value, &bytes_[j * sizeof(double)], sizeof(double));
    return value;
  }

  bool is_count(std::size_t j, std::size_t least, std::size_t most) const {
    if (j >= size()) return false;
    const double value = (*this)[j];
    return value >= double(least) && value <= double(most) && value == std::round(value);
  }

  /// Curve i has its x from `first` + i·`stride` on, and its y `to_y` further.
  std::vector<PointList> curves(std::size_t count, std::size_t points, std::size_t first,
                                std::size_t stride, std::size_t to_y) const {
    std::vector<PointList> lists(count);
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = first + i * stride; lists[i].size() < points; ++j) {
        lists[i].emplace_back((*this)[j], (*this)[j + to_y]);
      }
    }
    return lists;
  }

 private:
  std::string_view bytes_;
};

/// Where the parts of a file are, if it has one of the layouts.
struct BinLayout {
  struct WallGroup {
    std::size_t points, count;
  };

  std::size_t points;
  std::size_t count;
  std::size_t header;
  std::size_t frame_size;
  std::vector<WallGroup> walls = {};
  bool from_python = false;

  std::size_t first_frame() const {
    std::size_t start = header;
    for (const WallGroup& group : walls) start += 2 * group.points * group.count;
    return start;
  }

  /// The first `vesicles` of a frame.
  std::vector<PointList> shapes(const Doubles& values, std::size_t frame,
                                std::size_t vesicles) const {
    const std::size_t first = first_frame() + frame * frame_size;
    return from_python ? values.curves(vesicles, points, first + 1, 2 * points, points)
                       : values.curves(vesicles, points, first, points, points * count);
  }

  std::vector<PointList> wall_curves(const Doubles& values) const {
    std::vector<PointList> curves;
    std::size_t first = header;
    for (const auto [each, number] : walls) {
      std::ranges::move(values.curves(number, each, first, each, each * number),
                        std::back_inserter(curves));
      first += 2 * each * number;
    }
    return curves;
  }
};

/// The layouts that the header allows.
std::vector<BinLayout> possible_layouts(const Doubles& values) {
  const auto points = std::size_t(values[0]);
  const auto count = std::size_t(values[1]);
  const auto add_walls = [&](BinLayout& layout, std::size_t points_at, std::size_t count_at) {
    if (values.is_count(points_at, 8, most_curve_points) &&
        values.is_count(count_at, 1, most_file_curves)) {
      layout.walls.push_back({std::size_t(values[points_at]), std::size_t(values[count_at])});
      return true;
    }
    return values.is_count(points_at, 0, most_curve_points) && values.is_count(count_at, 0, 0);
  };
  std::vector<BinLayout> layouts;
  if (BinLayout four{points, count, 4, 3 * points * count + 3}; add_walls(four, 2, 3))
    layouts.push_back(four);
  if (BinLayout eight{points, count, 8, 3 * points * count + 1};
      add_walls(eight, 2, 3) && add_walls(eight, 4, 6) && add_walls(eight, 5, 7)) {
    layouts.push_back(eight);
  }
  // Ves2Dpy's first shapes count as frame 0, with the header's last value in place of a time.
  layouts.push_back({points, count, 1, 2 * points * count + 1, {}, true});
  return layouts;
}

/// Smooth curves count for more than a whole last frame, since a file may be cut short.
int plausibility(const BinLayout& layout, const Doubles& values) {
  if (values.size() < layout.first_frame() + layout.frame_size) return 0;
  const std::size_t frames = (values.size() - layout.first_frame()) / layout.frame_size;
  const bool whole = values.size() == layout.first_frame() + frames * layout.frame_size;
  const auto is_smooth = [&](std::size_t frame) {
    return int(looks_smooth(layout.shapes(values, frame, 1)[0]));
  };
  return int(whole) + 2 * (is_smooth(0) + is_smooth(frames - 1));
}

}  // namespace

std::vector<PointList> parse_ves2d_curves(std::string_view bytes, const std::string& file,
                                          const CurveChoice& choice) {
  const Doubles values(bytes);
  if (!values.is_count(0, 8, most_curve_points) || !values.is_count(1, 1, most_file_curves)) {
    throw InputError(
        "{}: not from Ves2D or Ves2Dpy: it must begin with the number of points (8 to {}) and of "
        "vesicles (1 to {})",
        file, most_curve_points, most_file_curves);
  }
  const BinLayout layout =
      std::ranges::max(possible_layouts(values), {},
                       [&](const BinLayout& each) { return plausibility(each, values); });
  const std::size_t start = layout.first_frame();
  if (values.size() < start) throw InputError("{}: cut short within its walls", file);
  if (choice.walls) {
    if (layout.walls.empty()) throw InputError("{}: holds no walls", file);
    return layout.wall_curves(values);
  }
  const std::size_t frames = (values.size() - start) / layout.frame_size;
  const bool whole = bytes.size() == sizeof(double) * (start + frames * layout.frame_size);
  if (frames == 0) throw InputError("{}: cut short within its first frame", file);
  if (!whole && choice.frame.value_or(-1) < 0) {
    throw InputError("{}: cut short within frame {}; set frame to one from 0 to {}", file, frames,
                     frames - 1);
  }
  return layout.shapes(values, chosen_frame(choice, frames, file), layout.count);
}

}  // namespace mlarm
