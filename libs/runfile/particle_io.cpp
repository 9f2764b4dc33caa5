#include "runfile/particle_io.hpp"

#include "geometry/measures.hpp"
#include "problem/particle_kinds.hpp"
#include "runfile/frame_arrays.hpp"
#include "runfile/state_io.hpp"
#include "support/error.hpp"

namespace mlarm {

std::vector<ParticleGroup> groups_of(const std::vector<Particle>& particles) {
  std::vector<ParticleGroup> groups;
  for (const Particle& each : particles) {
    if (groups.empty() || groups.back().kind != each.kind) groups.push_back({each.kind, 0});
    ++groups.back().count;
  }
  return groups;
}

void write_particles(Hdf5File& file, const std::vector<Particle>& particles) {
  constexpr std::size_t least_points = 32;
  auto first = particles.begin();
  for (const ParticleGroup& group : groups_of(particles)) {
    create_frame_arrays(file, group.prefix(), group.count, least_points);
    std::map<std::string, std::vector<double>> properties;
    for (const Particle& each : std::span(first, group.count)) {
      properties["excess_density"].push_back(each.material.excess_density);
      for (std::size_t k = 0; k < each.values.size(); ++k)
        properties[each.kind->keys[k].name].push_back(each.values[k]);
    }
    for (const auto& [name, values] : properties)
      file.write(group.prefix() + name, {group.count}, values.data());
    first += std::ptrdiff_t(group.count);
  }
}

std::vector<ParticleGroup> read_groups(const Hdf5File& file, std::size_t frames) {
  std::vector<ParticleGroup> groups;
  for (const ParticleKind* kind : particle_kinds()) {
    if (!file.has(kind->group)) continue;
    const std::string name = kind->group + "/position";
    const Extent extent = file.extent(name);
    if (extent.size() != 4 || extent[0] < frames || extent[1] == 0 || extent[2] < 8 ||
        extent[2] % 2 != 0 || extent[3] != 2)
      file.damaged("'" + name + "' has the wrong size");
    file.expect_whole(name);
    groups.push_back({kind, extent[1]});
  }
  return groups;
}

std::vector<Curve> read_group_shapes(const Hdf5File& file, const ParticleGroup& group,
                                     std::size_t frame) {
  std::vector<Curve> shapes = read_frame(file, frame, group.prefix()).shapes;
  for (const Curve& shape : shapes) {
    if (!(area(shape) > 0))
      file.damaged(
          fmt::format("in frame {}, the points of a {} are no outline", frame, group.kind->noun));
  }
  return shapes;
}

std::vector<Particle> read_particles(const Hdf5File& file, const ParticleGroup& group) {
  std::vector<Properties> properties(group.count);
  const auto read = [&](const std::string& name) {
    const std::vector<double> values = read_finite(file, group.prefix() + name, {0}, {group.count});
    for (std::size_t i = 0; i < group.count; ++i) properties[i][name] = values[i];
  };
  read("excess_density");
  for (const ParticleKind::Key& key : group.kind->keys) read(key.name);
  std::vector<Particle> particles;
  try {
    for (const Curve& shape : read_group_shapes(file, group, 0))
      particles.emplace_back(*group.kind, shape, properties[particles.size()]);
  } catch (const KeyError& error) {
    file.damaged(fmt::format("in '{}', {}", group.kind->group, error.what()));
  }
  return particles;
}

}  // namespace mlarm
