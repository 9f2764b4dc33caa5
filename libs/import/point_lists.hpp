#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "geometry/curve.hpp"
#include "storage/files.hpp"
#include "support/notice.hpp"

// The readers of each format of curves. They give the points as the file has them. `file` is its
// name, for messages. Every fault is an InputError.

namespace mlarm {

using PointList = std::vector<Complex>;

inline constexpr std::size_t most_curve_points = 100'000;
inline constexpr std::size_t most_file_curves = 1'000'000;
inline constexpr std::size_t most_file_numbers = 32'000'000;

/// What to take from a file that holds more than one thing.
struct CurveChoice {
  enum class Layout { guess, rows, ves2d };
  enum class Decimal { guess, point, comma };

  bool walls = false;
  std::optional<std::int64_t> frame = {};  ///< from 0, or from the end; by default the last
  std::string variable = {};               ///< of a .mat file
  Layout layout = Layout::guess;           ///< of a table without a header
  Decimal decimal = Decimal::guess;        ///< the mark before the fraction of a number in text
  bool encloses = false;  ///< the first curve is a wall that must hold all the others
  /// The wavelength below which outlines are smoothed, or 0. By default only pixel outlines are.
  std::optional<double> smoothing = {};
  /// Hears each choice that a reader makes for the user.
  std::function<void(const std::string&)> tell = [](const std::string& text) {
    notice("{}", text);
  };
  std::string kind = {};  ///< of a run file: such as `drops`, in place of its vesicles or walls
};

/// The index of the chosen frame among `frames`.
std::size_t chosen_frame(const CurveChoice& choice, std::size_t frames, const std::string& file);

/// The curves of a table: rows of x and y, perhaps with an id; two rows, x and y; or Ves2D's
/// layout, a column for each curve with all x above all y. The one that gives smooth closed curves
/// is taken.
std::vector<PointList> curves_in_table(const Eigen::MatrixXd& table, const std::string& file,
                                       CurveChoice::Layout layout);

std::vector<PointList> parse_text_curves(std::string_view text, const std::string& file,
                                         const CurveChoice& choice);
std::vector<PointList> parse_npy_curves(std::string_view bytes, const std::string& file,
                                        const CurveChoice& choice);
std::vector<PointList> parse_ves2d_curves(std::string_view bytes, const std::string& file,
                                          const CurveChoice& choice);
std::vector<PointList> read_mat_curves(const Path& path, const CurveChoice& choice);

/// Which of these matrices of a .mat file to take: the chosen one, one with Ves2D's name for it, or
/// the only one.
std::string chosen_variable(const std::vector<std::string>& matrices, const std::string& file,
                            const CurveChoice& choice);

/// Whether the points could be samples of a smooth, simple, closed curve.
bool looks_smooth(PointList points);

/// The points without repeats, counter-clockwise from the first. Unless the list ends where it
/// began, or `may_be_open`, a wide gap there means it was cut short. They may cross themselves.
Eigen::ArrayXcd closed_polygon(PointList points, const std::string& name, bool may_be_open = false);

/// Like `closed_polygon`, but refuses points that cross themselves.
Eigen::ArrayXcd simple_polygon(PointList points, const std::string& name, bool may_be_open = false);

}  // namespace mlarm
