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
  const auto& [kind, size, row_offset] = problem.domain;
  NamedArrays arrays{{"domain", {{4}, {double(kind), size.x(), size.y(), size.z()}}}};
  for (const Particle& each : problem.particles) {
    add_row(arrays[name_in(each, "material")], material_row(each.material));
    add_row(arrays[name_in(each, "population")], {double(each.population)});
    add_row(arrays["start_degrees"], {double(degree_of(each.shape))});
    for (const double term : flat(each.shape)) add_row(arrays["start_series"], {term});
    add_on_grid(arrays[name_in(each, "start")], each.shape, degree);
    if (is_elastic(each.kind)) add_on_grid(arrays[name_in(each, "rest")], each.rest, degree);
  }
  return arrays;
}

std::vector<Series> stored_starts(const Path& path, std::size_t count) {
  if (!std::filesystem::exists(path)) return {};
  const Hdf5File file(path, Hdf5File::Mode::read);
  if (!file.has("start_degrees") || file.extent("start_degrees") != Extent{count}) return {};
  file.expect_whole("start_series");
  const std::vector<double> terms = file.read<double>("start_series");
  std::vector<Series> all;
  for (std::size_t first = 0; const double degree : file.read<double>("start_degrees")) {
    if (!(degree >= 1 && degree <= Settings::most_degree) ||
        first + 3 * count_of(Index(degree)) > terms.size())
      file.damaged("its starting shapes are incomplete");
    first += all.emplace_back(Series::Map(&terms[first], count_of(Index(degree)), 3)).size();
    if (!(volume_of(all.back()) > 0)) file.damaged("its starting shapes are no surfaces");
  }
  return all;
}

std::vector<double> material_row(const Material& material) {
  const Material& m = material;
  return {double(m.law),      m.shear_modulus,         m.dilation_ratio,
          m.bending_rigidity, m.spontaneous_curvature, m.membrane_viscosity,
          m.surface_tension,  m.viscosity_contrast,    m.excess_density};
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
                         double time, Index degree, bool with_solved) {
  NamedArrays arrays;
  double added = 0;  // to the flow rate
  for (std::size_t i = 0; i < snapshots.size(); ++i) {
    const Particle& each = problem.particles[i];
    add_on_grid(arrays[name_in(each, "position")], snapshots[i].surface(), degree);
    if (with_solved) add_on_grid(arrays[name_in(each, "solved")], snapshots[i].shape, degree);
    add_on_grid(arrays[name_in(each, "velocity")], snapshots[i].velocity, degree);
    add_row(arrays[name_in(each, "pressure")], {snapshots[i].pressure});
    add_row(arrays[name_in(each, "degree")], {double(degree_of(snapshots[i].shape))});
    const Tensor& s = snapshots[i].stresslet;
    add_row(arrays[name_in(each, "stresslet")],
            {s(0, 0), s(1, 1), s(2, 2), s(0, 1), s(0, 2), s(1, 2)});
    added += snapshots[i].flow_rate;
  }
  if (problem.domain.kind == Domain::box)
    arrays["row_offset"] = {{}, {problem.domain_at(time).row_offset}};
  if (!problem.domain.is_channel()) return arrays;
  const double given = problem.flow.rate.at(just_before(time));
  const double resistance =
      problem.viscosity * problem.domain.size.x() / Poiseuille{problem.domain}.flow_rate();
  const bool has_drop = problem.flow.has_pressure_drop;
  arrays["pressure_drop"] = {{}, {has_drop ? given : resistance * (given - added)}};
  arrays["flow_rate"] = {{}, {has_drop ? given / resistance + added : given}};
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
