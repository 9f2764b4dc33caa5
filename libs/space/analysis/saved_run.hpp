#pragma once

// Internal: this header may change in any release.

#include <limits>

#include "space/runfile/run_reader.hpp"

namespace mlarm::space {

/// A run file, with the problem that it solved.
struct SavedRun : RunReader {
  explicit SavedRun(const Path& path);

  Problem problem;
};

/// The times of the frames to measure.
struct Span {
  double from = -std::numeric_limits<double>::infinity();
  double to = std::numeric_limits<double>::infinity();
};

/// The table of `analyze NAME`, as CSV. Throws InputError if the run has none of that name.
std::string table_of(const SavedRun& run, const std::string& name, Span span);

/// A square grid of points in a plane that is normal to an axis.
struct PlaneRequest {
  std::int64_t frame = -1;  ///< counted from 0, or from the end if negative
  Index side = 100;
  std::vector<double> box;  ///< the least and then the greatest of the two other coordinates
  std::string plane;  ///< such as `z=0.5`. By default it is normal to z, through the particles
};

struct PlaneField {
  static constexpr const char* columns = "x,y,z,u,v,w,pressure,vorticity_x,vorticity_y,vorticity_z";

  Index normal = 2;  ///< the axis
  Fields values;     ///< a row of `columns` for each point. The fluid's are NaN in a rigid body
};

PlaneField plane_field(const SavedRun& run, const PlaneRequest& request);
std::string field_table(const SavedRun& run, const PlaneRequest& request);

/// Writes `run.pvd`, and the files that it lists. With a `side` of 0 it has no fields.
void export_paraview(const SavedRun& run, Span span, PlaneRequest grid, const Path& folder);

}  // namespace mlarm::space
