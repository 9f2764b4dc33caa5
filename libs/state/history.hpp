#pragma once

// Internal: this header may change in any release.

#include <cstdint>
#include <vector>

#include "geometry/curve.hpp"
#include "marching/multistep.hpp"

namespace mlarm {

/// One particle's recent past. Column j of each matrix belongs to `History::times[j]`. The last two
/// reach less far back. particle/angle_series.hpp explains the series.
struct Track {
  Index points() const { return background.rows(); }

  Eigen::MatrixXd angle;        ///< the series of its tangent's angle
  Eigen::VectorXcd center;      ///< the mean of its points
  Eigen::MatrixXd axial_force;  ///< the series of σ + κθ_s², for the tension σ
  Eigen::MatrixXcd background;
  std::int64_t idle_steps = 0;  ///< in a row, for which fewer points would have served
};

// The members of the next two are all real numbers, so that a file can hold them as one array.

/// What recycling remembers of a vesicle's way through a device.
struct Visit {
  double inlet = 0;     ///< counted from 0
  double across = 0;    ///< its last distance from the middle of that inlet's channel
  double tilt = 0;      ///< and the angle of its long axis there
  double entered = -1;  ///< the time at which it came back to the inlet, or −1 before it has
  double turned = 0;    ///< by recycling, in all
};

/// A vesicle's arrival at an outlet. Vesicles, inlets and outlets are counted from 0.
struct Passage {
  double time;
  double vesicle;
  double inlet;
  double outlet;
  double entered;  ///< as in `Visit`
};

/// What the stepper with error control carries from step to step. Its newest time may lie ahead of
/// the time of its `State`, whose shapes are then interpolated.
struct History {
  bool empty() const { return times.empty(); }

  /// At a time within the last step.
  double strain_at(double time) const {
    return std::max(0.0, strain - flow_gradient * (times[0] - time));
  }

  /// At the newest time.
  void add_passage(std::size_t vesicle, std::size_t outlet) {
    visits.resize(tracks.size());
    passages.push_back({times[0], double(vesicle), visits[vesicle].inlet, double(outlet),
                        visits[vesicle].entered});
    visits[vesicle].entered = times[0];
  }

  std::vector<double> times;  ///< the newest first
  std::vector<Track> tracks;
  /// A column for each time: the force and torque on each wall, and then the `Throughput`.
  Eigen::MatrixXd readings;
  std::vector<Visit> visits;  ///< empty unless the vesicles are recycled
  std::vector<Passage> passages;
  Eigen::MatrixXcd tracers;         ///< a row for each, and a column for each time
  std::vector<std::int64_t> hosts;  ///< the particle that each tracer is in, or −1

  double next_step = 0;
  double flow_gradient = 0;  ///< the mean over the vesicles, at the newest time
  double strain = 0;         ///< its integral
  double wrinkling = 0;      ///< the integral of the rate at which wrinkles grow
  double wrinkle_burst = 0;  ///< the part of it since they last stopped growing
  /// An estimate of the error, in perimeters, that comes from too few points and from contacts.
  double unresolved = 0;
  std::int64_t order = 1;       ///< of the next step
  std::int64_t last_order = 1;  ///< of the last
  std::int64_t steps_at_order = 0;
  std::int64_t wall_level = 0;  ///< how often the walls' points have been refined
  std::int64_t idle_wall_steps = 0;

  // These two only lead to warnings, so a checkpoint need not hold them.
  bool has_parted = false;     ///< whether a `GrowthWatch` has found too large an error
  bool has_lost_film = false;  ///< whether smooth rigid surfaces have had to be held apart
};

}  // namespace mlarm
