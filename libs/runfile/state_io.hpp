#pragma once

#include "problem/suspension.hpp"
#include "storage/hdf5_file.hpp"

namespace mlarm {

/// Complex numbers as the (x, y) pairs that files hold.
inline const double* as_pairs(const Eigen::ArrayXcd& values) {
  return reinterpret_cast<const double*>(values.data());
}

/// The reverse, for fields of `points` values each.
std::vector<VectorField> fields_from_pairs(const std::vector<double>& pairs, std::size_t points);

/// Like `Hdf5File::read_part`, but a value that is not finite is damage.
std::vector<double> read_finite(const Hdf5File& file, const std::string& name, const Extent& start,
                                const Extent& count);
std::vector<double> read_finite(const Hdf5File& file, const std::string& name);

/// Fields of equal size as an array [fields, points, 2].
/// Writes rows of an array from row `first` on. The array grows if they reach past its end.
void write_rows(Hdf5File& file, const std::string& name, std::size_t first, std::size_t rows,
                const double* values);

void write_fields(Hdf5File& file, const std::string& name, const std::vector<VectorField>& fields);
std::vector<VectorField> read_fields(const Hdf5File& file, const std::string& name);

/// The tension of all vesicles, and the (force x, force y, torque) of all walls, end to end.
std::vector<double> flat_tension(const State& state);
std::vector<double> flat_wall_loads(const State& state);

std::vector<WallLoad> wall_loads_from(const std::vector<double>& flat);

/// A whole State, bit for bit, in the group `group`.
void write_state(Hdf5File& file, const std::string& group, const State& state);
State read_state(const Hdf5File& file, const std::string& group);

}  // namespace mlarm
