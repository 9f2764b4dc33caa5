#include <numeric>

#include "analysis/exports.hpp"
#include "problem/particle_kinds.hpp"
#include "storage/vtk.hpp"
#include "support/progress.hpp"

namespace mlarm {
namespace {

std::string vector_array(const char* name, const VectorField& field) {
  std::vector<double> values;
  for (const Complex z : field) values.insert(values.end(), {z.real(), z.imag(), 0});
  return vtk::array(name, "Float64", values, 3);
}

/// Closed lines, numbered from `first` in the cell array `label`. The first `open` are not closed.
std::string closed_lines(const std::vector<Curve>& curves, const char* label, Index first,
                         const std::string& point_data, std::size_t open = 0) {
  std::vector<Index> connectivity, offsets, numbers(curves.size());
  std::iota(numbers.begin(), numbers.end(), first);
  Index start = 0;
  for (const Curve& curve : curves) {
    const Index ends = curve.size() + (offsets.size() < open ? 0 : 1);
    for (Index j = 0; j < ends; ++j) connectivity.push_back(start + j % curve.size());
    offsets.push_back(std::ssize(connectivity));
    start += curve.size();
  }
  return vtk::file(
      "PolyData",
      fmt::format("<PolyData>\n<Piece NumberOfPoints=\"{}\" "
                  "NumberOfLines=\"{}\">\n{}<CellData>\n{}</CellData>\n"
                  "<Points>\n{}</Points>\n<Lines>\n{}{}</Lines>\n</Piece>\n</PolyData>\n",
                  start, curves.size(), point_data, vtk::array(label, "Int64", numbers),
                  vector_array("position", joined(curves)),
                  vtk::array("connectivity", "Int64", connectivity),
                  vtk::array("offsets", "Int64", offsets)));
}

std::string membranes_file(const SavedRun& run, std::size_t frame) {
  std::vector<double> tension;
  for (const ScalarField& own : run.tension(frame))
    tension.insert(tension.end(), own.begin(), own.end());
  return closed_lines(run.shapes_in_cell(frame), "vesicle", 1,
                      "<PointData Scalars=\"tension\">\n" +
                          vtk::array("tension", "Float64", tension) + "</PointData>\n");
}

std::string tracers_file(const SavedRun& run, std::size_t frame) {
  const Lattice lattice = run.lattice(frame);
  const VectorField places = lattice.each_wrapped(run.tracers(frame));
  std::vector<Index> numbers(places.size() + 1);
  std::iota(numbers.begin(), numbers.end(), 0);
  const std::span from_one = std::span(numbers).subspan(1);
  return vtk::file(
      "PolyData",
      fmt::format("<PolyData>\n<Piece NumberOfPoints=\"{0}\" NumberOfVerts=\"{0}\">\n"
                  "<PointData>\n{1}</PointData>\n<Points>\n{2}</Points>\n<Verts>\n{3}{4}</"
                  "Verts>\n</Piece>\n</PolyData>\n",
                  places.size(), vtk::array("tracer", "Int64", from_one),
                  vector_array("position", places),
                  vtk::array("connectivity", "Int64", std::span(numbers).first(places.size())),
                  vtk::array("offsets", "Int64", from_one)));
}

std::string fields_file(const GridField& grid) {
  std::vector<int> hidden(grid.wet.size());
  for (std::size_t j = 0; j < hidden.size(); ++j)
    hidden[j] = grid.wet[j] != 0 ? 0 : vtk::hidden_point;
  return vtk::image({grid.side - 1, grid.side - 1, 0}, {grid.origin.real(), grid.origin.imag(), 0},
                    {grid.step.real(), grid.step.imag(), grid.step.real()},
                    vector_array("velocity", grid.fluid.velocity) +
                        vtk::array("pressure", "Float64", grid.fluid.pressure) +
                        vtk::array("vorticity", "Float64", grid.fluid.vorticity) +
                        vtk::array("vtkGhostType", "UInt8", hidden));
}

}  // namespace

void export_paraview(const SavedRun& run, const Selection& selection, const FieldRequest& grid,
                     const Path& folder) {
  const std::vector<std::size_t> frames = run.frames(selection);
  std::vector<Curve> walls;
  std::size_t open = 0;
  for (const Wall& wall : run.walls()) {
    walls.push_back(wall.curve);
    if (wall.advance != 0)
      walls[open++] = joined({wall.curve, Curve::Constant(1, wall.curve[0] + wall.advance)});
  }
  const Suspension suspension = grid.side > 0 ? run.suspension() : Suspension();
  vtk::TimeSeries series(folder);
  if (!walls.empty()) write_text(folder / "walls.vtp", closed_lines(walls, "wall", 0, "", open));
  Progress progress("exporting");
  for (const std::size_t frame : frames) {
    const auto list = [&](const char* name, const std::string& file) {
      return series.list(run.times()[frame], name, file);
    };
    write_text(list("membranes", fmt::format("membranes_{:06}.vtp", frame)),
               membranes_file(run, frame));
    for (const ParticleKind* kind : particle_kinds()) {
      const std::vector<Curve> shapes = run.shapes_in_cell(frame, kind);
      if (!shapes.empty())
        write_text(list(kind->group.c_str(), fmt::format("{}_{:06}.vtp", kind->group, frame)),
                   closed_lines(shapes, "number", 1, ""));
    }
    if (run.tracers(frame).size() > 0)
      write_text(list("tracers", fmt::format("tracers_{:06}.vtp", frame)),
                 tracers_file(run, frame));
    if (!walls.empty()) list("walls", "walls.vtp");
    if (grid.side > 0) {
      write_text(
          list("fields", fmt::format("fields_{:06}.vti", frame)),
          fields_file(grid_field(run, suspension, {std::int64_t(frame), grid.side, grid.box})));
    }
    progress.update(double(frame - frames[0] + 1) / double(frames.size()));
  }
  series.finish();
}

}  // namespace mlarm
