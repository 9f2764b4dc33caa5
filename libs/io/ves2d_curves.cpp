#include <bit>
#include <cstring>

#include "io/point_lists.hpp"
#include "support/error.hpp"

// Both kinds of .bin file are little-endian doubles, with no signature.
//
//     Ves2D:    N, vesicles, wall points, walls; all wall x; all wall y.
//               Each frame: all x; all y; all tension; area error; length error; time.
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
  const auto points = std::size_t(values[0]);
  const auto count = std::size_t(values[1]);
  const bool has_walls =
      values.is_count(2, 8, most_curve_points) && values.is_count(3, 1, most_file_curves);
  const bool from_matlab = has_walls || (values.is_count(2, 0, 0) && values.is_count(3, 0, 0));
  const std::size_t wall_values = has_walls ? std::size_t(values[2] * values[3]) : 0;
  // Ves2Dpy's first shapes count as frame 0, with the header's last value in place of a time.
  const std::size_t start = from_matlab ? 4 + 2 * wall_values : 1;
  const std::size_t frame_size = from_matlab ? 3 * points * count + 3 : 2 * points * count + 1;
  if (values.size() < start) throw InputError("{}: cut short within its walls", file);
  if (choice.walls) {
    if (!has_walls) throw InputError("{}: holds no walls", file);
    return values.curves(std::size_t(values[3]), std::size_t(values[2]), 4, std::size_t(values[2]),
                         wall_values);
  }
  const std::size_t frames = (values.size() - start) / frame_size;
  const bool whole = bytes.size() == sizeof(double) * (start + frames * frame_size);
  if (frames == 0) throw InputError("{}: cut short within its first frame", file);
  if (!whole && choice.frame.value_or(-1) < 0) {
    throw InputError("{}: cut short within frame {}; set frame to one from 0 to {}", file, frames,
                     frames - 1);
  }
  const std::size_t first = start + chosen_frame(choice, frames, file) * frame_size;
  return from_matlab ? values.curves(count, points, first, points, points * count)
                     : values.curves(count, points, first + 1, 2 * points, points);
}

}  // namespace mlarm
