#pragma once

#include "analysis/saved_run.hpp"
#include "stepping/fluid/field.hpp"

namespace mlarm {

struct FieldRequest {
  std::int64_t frame = -1;  ///< counted from 0, or from the end if negative
  Index side = 100;         ///< points along each side of the grid
  std::vector<double> box;  ///< x0, y0, x1, y1; empty for all of the walls, or else the vesicles
};

/// The flow on a grid, row by row.
struct GridField {
  Complex origin;
  Complex step;
  Index side = 0;
  std::vector<char> wet;  ///< whether each point is in the fluid; elsewhere the values are zero
  FluidState fluid;       ///< the pressure has zero mean

  Complex point(Index j) const {
    const auto [row, column] = std::div(j, side);
    return origin + Complex{step.real() * double(column), step.imag() * double(row)};
  }
};

/// Whether each point is in the fluid.
std::vector<char> wet_points(const Suspension& suspension, const Eigen::ArrayXcd& points);

GridField grid_field(const SavedRun& run, const Suspension& suspension,
                     const FieldRequest& request);

/// The `grid_field` of a run file as CSV. Where a point lies in a solid, its cells are empty.
std::string field_table(const Path& run, const FieldRequest& request);

}  // namespace mlarm
