#include "space/analysis/saved_run.hpp"
#include "space/particles/measures.hpp"
#include "storage/frame_choice.hpp"
#include "storage/vtk.hpp"
#include "support/progress.hpp"

namespace mlarm::space {
namespace {

/// The closed surfaces of one kind. A polygon caps each pole, where a grid has no point.
std::string surfaces_file(const SavedRun& run, const std::vector<Snapshot>& snapshots, Kind kind) {
  std::vector<double> positions, velocities, strains;
  std::vector<Index> corners, ends, numbers;
  for (std::size_t i = 0, number = 1; i < snapshots.size(); ++i) {
    const Particle& particle = run.particles()[i];
    if (particle.kind != kind) continue;
    const Index degree = degree_of(snapshots[i].shape);
    const Grid& grid = Grid::fine(std::max<Index>(degree_of(snapshots[i].surface()), 19));
    const Index first = std::ssize(positions) / 3;
    const auto add = [](std::vector<double>& all, const Fields& values) {
      all.insert(all.end(), values.data(), values.data() + values.size());
    };
    add(positions, grid.values(snapshots[i].surface()));
    add(velocities, grid.values(snapshots[i].velocity));
    if (is_elastic(kind))
      add(strains, strains_of(snapshots[i].shape, with_degree(particle.rest, degree), grid));
    const Index around = grid.meridians();
    const auto at = [&](Index ring, Index j) { return first + ring * around + j % around; };
    for (Index k = 0; k + around < grid.size(); ++k) {
      const Index ring = k / around;
      corners.insert(corners.end(),
                     {at(ring, k), at(ring + 1, k), at(ring + 1, k + 1), at(ring, k + 1)});
      ends.push_back(std::ssize(corners));
    }
    for (const bool is_south : {false, true}) {
      for (Index j = 0; j < around; ++j)
        corners.push_back(is_south ? at(grid.rings() - 1, around - j) : at(0, j));
      ends.push_back(std::ssize(corners));
    }
    numbers.resize(ends.size(), Index(number++));
  }
  return vtk::file(
      "PolyData",
      fmt::format(
          "<PolyData>\n<Piece NumberOfPoints=\"{}\" "
          "NumberOfPolys=\"{}\">\n<PointData{}>\n{}{}</PointData>\n"
          "<CellData>\n{}</CellData>\n<Points>\n{}</Points>\n<Polys>\n{}{}</Polys>\n</Piece>\n</"
          "PolyData>\n",
          positions.size() / 3, ends.size(), strains.empty() ? "" : " Scalars=\"strain\"",
          strains.empty() ? "" : vtk::array("strain", "Float64", strains),
          vtk::array("velocity", "Float64", velocities, 3), vtk::array("number", "Int64", numbers),
          vtk::array("position", "Float64", positions, 3),
          vtk::array("connectivity", "Int64", corners), vtk::array("offsets", "Int64", ends)));
}

std::string plane_file(const PlaneField& field, Index side) {
  const Vector origin = field.values.row(0).head<3>();
  Vector spacing = (field.values.bottomLeftCorner<1, 3>().transpose() - origin) / double(side - 1);
  spacing[field.normal] = spacing.maxCoeff();
  std::array<Index, 3> last{side - 1, side - 1, side - 1};
  last[field.normal] = 0;
  const auto columns = [&](Index first, Index count) -> Fields {
    return field.values.middleCols(first, count).unaryExpr([](double x) {
      return std::isnan(x) ? 0 : x;
    });
  };
  const Eigen::VectorXi hidden =
      field.values.col(3).array().isNaN().cast<int>() * vtk::hidden_point;
  return vtk::image({last[0], last[1], last[2]}, {origin.x(), origin.y(), origin.z()},
                    {spacing.x(), spacing.y(), spacing.z()},
                    vtk::array("velocity", "Float64", columns(3, 3), 3) +
                        vtk::array("pressure", "Float64", columns(6, 1)) +
                        vtk::array("vorticity", "Float64", columns(7, 3), 3) +
                        vtk::array("vtkGhostType", "UInt8", hidden));
}

}  // namespace

void export_paraview(const SavedRun& run, const Selection& span, PlaneRequest grid,
                     const Path& folder) {
  const std::vector<std::size_t> frames =
      frames_between(run.times(), span.from, span.to, run.path());
  vtk::TimeSeries series(folder);
  Progress progress("exporting");
  for (const std::size_t frame : frames) {
    const double time = run.times()[frame];
    const std::vector<Snapshot> snapshots = run.snapshots(frame);
    for (const Kind kind : all_kinds) {
      if (std::ranges::count(run.particles(), kind, &Particle::kind) == 0) continue;
      write_text(
          series.list(time, group_of(kind), fmt::format("{}_{:06}.vtp", group_of(kind), frame)),
          surfaces_file(run, snapshots, kind));
    }
    grid.frame = std::int64_t(frame);
    if (grid.side > 0)
      write_text(series.list(time, "fields", fmt::format("fields_{:06}.vti", frame)),
                 plane_file(plane_field(run, grid), grid.side));
    progress.update(double(frame - frames[0] + 1) / double(frames.size()));
  }
  series.finish();
}

}  // namespace mlarm::space
