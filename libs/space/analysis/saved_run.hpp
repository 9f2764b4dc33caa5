#pragma once

// Internal: this header may change in any release.

#include <limits>

#include "space/runfile/run_reader.hpp"
#include "storage/time_series.hpp"

namespace mlarm::space {

/// What a table measures.
struct Selection {
  double from = -std::numeric_limits<double>::infinity();
  double to = std::numeric_limits<double>::infinity();
  std::string across = {};  ///< x, y, z or radius. By default the radius in a tube, and else y
  Index bins = 50;
  bool means = false;  ///< a table against time gives its means and their standard errors instead
  std::string kind = {};        ///< by default the first that the run has
  std::int64_t population = 0;  ///< or 0 for all
};

/// A coordinate across the flow.
struct Across {
  static constexpr Index radius = -1;  ///< from the x axis

  double of(const Vector& point) const {
    return axis == radius ? point.tail<2>().norm() : point[axis];
  }
  Vector gradient_at(const Vector& point) const {
    return axis == radius ? Vector(0, point.y(), point.z()).normalized() : Vector::Unit(axis);
  }

  Index axis = 1;
};

/// A run file, with the problem that it solved. Its functions throw InputError.
struct SavedRun : RunReader {
  explicit SavedRun(const Path& path);

  TableRows rows(const Selection& selection) const;
  std::vector<std::size_t> members(const Selection& selection) const;
  Across across(const Selection& selection) const;

  /// Of a channel, at each frame.
  std::vector<double> pressure_drops, flow_rates;
  Problem problem;
};

/// The table of `analyze NAME`, as CSV. Throws InputError if the run has none of that name.
std::string table_of(const SavedRun& run, const std::string& name, const Selection& selection);

// docs/three_dimensions.md defines their columns.
std::string particle_table(const SavedRun& run, const Selection& selection);
std::string motion_table(const SavedRun& run, const Selection& selection);
std::string flow_table(const SavedRun& run, const Selection& selection);
std::string viscosity_table(const SavedRun& run, const Selection& selection);
std::string haematocrit_table(const SavedRun& run, const Selection& selection);
std::string distribution_table(const SavedRun& run, const Selection& selection);
std::string layer_table(const SavedRun& run, const Selection& selection);
std::string velocity_profile_table(const SavedRun& run, const Selection& selection);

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
void export_paraview(const SavedRun& run, const Selection& span, PlaneRequest grid,
                     const Path& folder);

}  // namespace mlarm::space
