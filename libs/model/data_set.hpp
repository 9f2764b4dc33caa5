#pragma once

#include <Eigen/Core>
#include <functional>
#include <string>
#include <vector>

#include "geometry/curve.hpp"
#include "storage/hdf5_file.hpp"
#include "support/random.hpp"

namespace mlarm {

/// One sample to a row, as networks and files hold them.
using Rows = Eigen::Matrix<float, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// A label is stored as /labels/NAME, [slices, shapes, width]. A slice, such as one Fourier mode,
/// is what one network learns, and is read without touching the others.
struct LabelLayout {
  std::string name;
  std::size_t slices;
  std::size_t width;
};

/// The labels of one kind of model.
struct Labeller {
  Index points;
  std::vector<LabelLayout> layouts;
  /// For a standard shape, one [slices, width] table for each layout.
  std::function<std::vector<Rows>(const Curve& shape, double reduced_area, Random& random)> label;
};

/// How a shape is used. The ends of a held-out stretch of trajectory are neither trained nor
/// tested on, since they resemble the stretches before and after.
enum class Role : std::int64_t { training = 0, held_out = 1, unused = 2 };

inline constexpr const char* data_set_format = "mlarm data set";
inline constexpr std::int64_t data_set_version = 1;

/// A file that `datagen` wrote. Every block of it has a Fletcher checksum.
///
///     /shapes       [shapes, points, 2], in the standard frame; 96 points for paper, 48 for fast
///     /stretch      [shapes]: the number of the piece of a simulation that the shape is from
///     /role         [shapes]: see `Role`
///     /labels/NAME  in single precision; see `LabelLayout`, and each kind's header of labels
///
/// Its attributes are `kind`, `config`, `reduced_area` (the middle of the range),
/// `reduced_area_spread` (half its width; 0 if absent) and `checksum` (SHA-256 of the config and
/// the shapes).
class DataSet {
 public:
  explicit DataSet(const Path& path);

  std::vector<Curve> shapes() const;
  Rows labels(const LabelLayout& layout, std::size_t slice) const;
  std::vector<Index> with_role(Role role) const;

  const Path& path() const { return file_.path(); }
  const std::string& kind() const { return kind_; }  ///< "paper", "fast" or "block"
  const std::string& checksum() const { return checksum_; }
  double reduced_area() const { return reduced_area_; }
  /// How far the shapes' reduced areas reach on either side of that.
  double reduced_area_spread() const;
  std::size_t size() const { return roles_.size(); }

 private:
  Hdf5File file_;
  std::string kind_;
  std::string checksum_;
  double reduced_area_ = 0;
  std::vector<std::int64_t> roles_;
};

}  // namespace mlarm
