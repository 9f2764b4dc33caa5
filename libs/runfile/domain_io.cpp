#include "runfile/domain_io.hpp"

#include "runfile/state_io.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

void write_list(Hdf5File& file, const std::string& name, const std::vector<double>& values) {
  file.write(name, {values.size()}, values.data());
}

Periodicity read_periodicity(const Hdf5File& file) {
  const auto lattice = read_finite(file, "periodic/lattice", {0, 0}, {2, 2});
  const auto driving = read_finite(file, "periodic/driving", {0}, {4});
  if (!(lattice[0] > 0 && lattice[2] == 0 && lattice[3] >= 0))
    file.damaged("'periodic/lattice' is no lattice");
  return {
      {{lattice[0], lattice[1]}, {0, lattice[3]}},
      driving[0] != 0,
      {driving[1], driving[2]},
      driving[3],
      file.has("periodic/row_offset") ? read_finite(file, "periodic/row_offset", {0}, {1})[0] : 0};
}

Drive read_drive(const Hdf5File& file, const std::string& group, Index wall_points) {
  const auto wave = read_finite(file, group + "/wave", {0}, {3});
  const auto effect = read_finite(file, group + "/effect", {0}, {3});
  Drive drive{{wave[0], wave[1], wave[2], read_finite(file, group + "/times"),
               read_finite(file, group + "/values")},
              {},
              joined(read_fields(file, group + "/wall_velocity")),
              {effect[0], effect[1]},
              effect[2]};
  try {
    drive.signal.check();
  } catch (const KeyError&) {
    file.damaged("'" + group + "' is no signal");
  }
  if (drive.wall_velocity.size() != 0 && drive.wall_velocity.size() != wall_points)
    file.damaged("'" + group + "/wall_velocity' has the wrong size");
  return drive;
}

}  // namespace

void write_domain(Hdf5File& file, const StoredDomain& domain) {
  const auto& [lattice, gives_flux, forcing, shear_rate, row_offset] = domain.periodicity;
  if (!lattice.empty()) {
    const std::array translations{lattice.along, lattice.across};
    file.write("periodic/lattice", {2, 2}, reinterpret_cast<const double*>(translations.data()));
    write_list(file, "periodic/driving",
               {gives_flux ? 1.0 : 0.0, forcing.real(), forcing.imag(), shear_rate});
    if (row_offset != 0) write_list(file, "periodic/row_offset", {row_offset});
  }
  for (std::size_t k = 0; k < domain.drives.size(); ++k) {
    const Drive& drive = domain.drives[k];
    const std::string group = fmt::format("drives/{}", k);
    write_list(file, group + "/wave",
               {drive.signal.mean, drive.signal.amplitude, drive.signal.period});
    write_list(file, group + "/times", drive.signal.times);
    write_list(file, group + "/values", drive.signal.values);
    write_list(file, group + "/effect",
               {drive.forcing.real(), drive.forcing.imag(), drive.shear_rate});
    write_fields(file, group + "/wall_velocity", {drive.wall_velocity});
  }
}

StoredDomain read_domain(const Hdf5File& file, Index wall_points) {
  StoredDomain domain;
  if (file.has("periodic")) domain.periodicity = read_periodicity(file);
  for (std::string group; file.has(group = fmt::format("drives/{}", domain.drives.size()));)
    domain.drives.push_back(read_drive(file, group, wall_points));
  return domain;
}

}  // namespace mlarm
