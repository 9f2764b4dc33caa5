#include <algorithm>
#include <fstream>

#include "geometry/measures.hpp"
#include "io/exports.hpp"

// ves2d_curves.cpp describes the format.

namespace mlarm {
namespace {

void put(std::ostream& file, const ScalarField& values) {
  file.write(reinterpret_cast<const char*>(values.data()),
             std::streamsize(values.size() * sizeof(double)));
}

/// Ves2D's walls have one number of points, and its obstacles run clockwise.
std::vector<Curve> ves2d_walls(std::vector<Curve> walls) {
  Index points = 0;
  for (const Curve& wall : walls) points = std::max(points, wall.size());
  for (Curve& wall : walls) {
    if (wall.size() != points) wall = resample(wall, points);
    if (&wall != walls.data()) std::reverse(wall.begin() + 1, wall.end());
  }
  return walls;
}

}  // namespace

void export_ves2d(const SavedRun& run, const Selection& selection, const Path& out) {
  const std::vector<std::size_t> frames = run.frames(selection);
  const std::vector<Material> materials = run.materials();
  const std::vector<Curve> walls = ves2d_walls(run.wall_curves());
  write_atomically(out, [&](const Path& temporary) {
    std::ofstream file(temporary, std::ios::binary);
    put(file, Eigen::Array4d(double(run.shapes(0)[0].size()), double(materials.size()),
                             walls.empty() ? 0 : double(walls[0].size()), double(walls.size())));
    put(file, stacked(joined(walls)));
    for (const std::size_t frame : frames) {
      const std::vector<Curve> shapes = run.shapes(frame);
      put(file, stacked(joined(shapes)));
      for (const ScalarField& tension : run.tension(frame)) put(file, tension);
      double area_error = 0;
      double length_error = 0;
      for (std::size_t i = 0; i < shapes.size(); ++i) {
        area_error = std::max(area_error, std::abs(area(shapes[i]) / materials[i].area() - 1));
        length_error =
            std::max(length_error, std::abs(perimeter(shapes[i]) / materials[i].perimeter - 1));
      }
      put(file, Eigen::Array3d(area_error, length_error, run.times()[frame]));
    }
    if (!file.flush())
      throw std::runtime_error(out.string() + ": cannot be written; is the disk full?");
  });
}

}  // namespace mlarm
