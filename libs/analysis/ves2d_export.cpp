#include <algorithm>
#include <ostream>

#include "analysis/exports.hpp"
#include "geometry/measures.hpp"
#include "support/error.hpp"
#include "support/notice.hpp"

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

Eigen::Array2d area_and_length_errors(const std::vector<Curve>& shapes,
                                      const std::vector<Material>& materials) {
  Eigen::Array2d worst(0, 0);
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const Eigen::Array2d ratios(area(shapes[i]) / materials[i].area(),
                                perimeter(shapes[i]) / materials[i].perimeter);
    worst = worst.max((ratios - 1).abs());
  }
  return worst;
}

}  // namespace

void export_ves2d(const SavedRun& run, const Selection& selection, const Path& out) {
  export_ves2d_with(Ves2dHeader::four_numbers, run, selection, out);
}

void export_ves2d_with(Ves2dHeader header, const SavedRun& run, const Selection& selection,
                       const Path& out) {
  if (!run.lattice(0).empty() || run.vesicle_count() == 0)
    throw InputError("{}: Ves2D's files need vesicles, and cannot describe a periodic domain",
                     run.path().string());
  if (!run.particles().empty() || run.tracers(0).size() > 0)
    notice("Ves2D's files hold only vesicles, so the other particles and tracers are left out");
  const std::vector<std::size_t> frames = run.frames(selection);
  const std::vector<Material> materials = run.materials();
  const std::vector<Curve> walls = ves2d_walls(run.wall_curves());
  write_stream(out, [&](std::ostream& file) {
    put(file, Eigen::Array4d(double(run.shapes(0)[0].size()), double(materials.size()),
                             walls.empty() ? 0 : double(walls[0].size()), double(walls.size())));
    if (header == Ves2dHeader::eight_numbers) put(file, Eigen::Array4d::Zero());
    put(file, stacked(joined(walls)));
    for (const std::size_t frame : frames) {
      const std::vector<Curve> shapes = run.shapes(frame);
      put(file, stacked(joined(shapes)));
      for (const ScalarField& tension : run.tension(frame)) put(file, tension);
      if (header == Ves2dHeader::four_numbers) put(file, area_and_length_errors(shapes, materials));
      put(file, ScalarField::Constant(1, run.times()[frame]));
    }
  });
}

}  // namespace mlarm
