#pragma once

#include "io/run_file.hpp"

namespace mlarm {

struct FieldRequest {
  std::int64_t frame = -1;  ///< counted from 0, or from the end if negative
  Index side = 100;         ///< points along each side of the grid
  std::vector<double> box;  ///< x0, y0, x1, y1; empty for all of the walls, or else the vesicles
};

/// CSV of the fluid's velocity on a grid, row by row. In a solid the velocity's cells are empty.
std::string field_table(const Path& run, const FieldRequest& request);

}  // namespace mlarm
