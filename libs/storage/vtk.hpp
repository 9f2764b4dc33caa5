#pragma once

// Internal: this header may change in any release.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>

#include "storage/files.hpp"

// The XML files that ParaView reads. Only numbers and fixed names go into them, so nothing needs
// escaping.

namespace mlarm::vtk {

inline constexpr int hidden_point = 2;  ///< in `vtkGhostType`; the cells around it are not drawn

inline std::string file(const char* type, const std::string& content) {
  return fmt::format(
      "<?xml version=\"1.0\"?>\n<VTKFile type=\"{}\" version=\"1.0\">\n{}</VTKFile>\n", type,
      content);
}

template <typename Values>
std::string array(const char* name, const char* type, const Values& values, int components = 1) {
  return fmt::format(
      "<DataArray Name=\"{}\" type=\"{}\" NumberOfComponents=\"{}\" "
      "format=\"ascii\">\n{}\n</DataArray>\n",
      name, type, components, fmt::join(values.data(), values.data() + values.size(), " "));
}

/// The fluid on a grid, whose indices run up to `last`.
inline std::string image(const std::array<std::ptrdiff_t, 3>& last,
                         const std::array<double, 3>& origin, const std::array<double, 3>& spacing,
                         const std::string& arrays) {
  return file("ImageData",
              fmt::format("<ImageData WholeExtent=\"0 {0}\" Origin=\"{1}\" Spacing=\"{2}\">\n"
                          "<Piece Extent=\"0 {0}\">\n"
                          "<PointData Scalars=\"pressure\" Vectors=\"velocity\">\n"
                          "{3}</PointData>\n</Piece>\n</ImageData>\n",
                          fmt::format("{}", fmt::join(last, " 0 ")), fmt::join(origin, " "),
                          fmt::join(spacing, " "), arrays));
}

/// The file `run.pvd`, which lists the parts of each frame.
class TimeSeries {
 public:
  explicit TimeSeries(Path folder) : folder_(std::move(folder)) {
    prepare_output(folder_ / "run.pvd", true);
  }

  /// Returns where to write that file.
  Path list(double time, const char* name, const std::string& file_name) {
    if (std::exchange(time_, time) != time) part_ = 0;
    entries_ += fmt::format("<DataSet timestep=\"{}\" part=\"{}\" name=\"{}\" file=\"{}\"/>\n",
                            time, part_++, name, file_name);
    return folder_ / file_name;
  }

  void finish() const {
    write_text(folder_ / "run.pvd",
               file("Collection", "<Collection>\n" + entries_ + "</Collection>\n"));
  }

 private:
  Path folder_;
  std::string entries_;
  double time_ = 0;
  int part_ = 0;
};

}  // namespace mlarm::vtk
