#include "space/runfile/run_arrays.hpp"

namespace mlarm::space {
namespace {

/// Its extents are right for an array that has no particle yet, too.
void add_on_grid(Array& array, const Series& series, Index degree) {
  const Grid& grid = Grid::plain(degree);
  if (array.extent.empty())
    array.extent = {0, std::size_t(grid.rings()), std::size_t(grid.meridians()), 3};
  const Fields values = grid.values(series);
  array.values.insert(array.values.end(), values.data(), values.data() + values.size());
  ++array.extent[0];
}

void add_row(Array& array, const std::vector<double>& row) {
  if (array.extent.empty()) array.extent = row.size() == 1 ? Extent{0} : Extent{0, row.size()};
  array.values.insert(array.values.end(), row.begin(), row.end());
  ++array.extent[0];
}

std::string name_in(const Particle& particle, const char* name) {
  return fmt::format("{}/{}", group_of(particle.kind), name);
}

}  // namespace

NamedArrays constant_arrays(const Problem& problem) {
  Index degree = 1;
  for (const Particle& each : problem.particles)
    degree = std::max({degree, degree_of(each.shape), degree_of(each.rest)});
  NamedArrays arrays;
  for (const Particle& each : problem.particles) {
    const Material& m = each.material;
    add_row(arrays[name_in(each, "material")],
            {double(m.law), m.shear_modulus, m.dilation_ratio, m.bending_rigidity,
             m.spontaneous_curvature, m.membrane_viscosity, m.surface_tension, m.viscosity_contrast,
             m.excess_density});
    add_on_grid(arrays[name_in(each, "start")], each.shape, degree);
    if (is_elastic(each.kind)) add_on_grid(arrays[name_in(each, "rest")], each.rest, degree);
  }
  return arrays;
}

Material material_from(const double* row) {
  return {row[0] == 0 ? ElasticLaw::skalak : ElasticLaw::neo_hookean,
          row[1],
          row[2],
          row[3],
          row[4],
          row[5],
          row[6],
          row[7],
          row[8]};
}

NamedArrays frame_arrays(const Problem& problem, const std::vector<Snapshot>& snapshots,
                         Index degree) {
  NamedArrays arrays;
  for (std::size_t i = 0; i < snapshots.size(); ++i) {
    const Particle& each = problem.particles[i];
    add_on_grid(arrays[name_in(each, "position")], snapshots[i].shape, degree);
    add_on_grid(arrays[name_in(each, "velocity")], snapshots[i].velocity, degree);
    add_row(arrays[name_in(each, "pressure")], {snapshots[i].pressure});
    add_row(arrays[name_in(each, "degree")], {double(degree_of(snapshots[i].shape))});
  }
  return arrays;
}

std::vector<Series> series_in(const Array& array) {
  const Grid& grid = Grid::plain(Index(array.extent[array.extent.size() - 3]) - 1);
  std::vector<Series> all;
  for (std::size_t first = 0; first < array.values.size(); first += 3 * grid.size())
    all.emplace_back(grid.project(Fields::Map(&array.values[first], grid.size(), 3)));
  return all;
}

Array widened_array(const Array& array, const Extent& extent) {
  Array wider;
  for (const Series& series : series_in(array)) add_on_grid(wider, series, Index(extent[1]) - 1);
  return wider;
}

}  // namespace mlarm::space
