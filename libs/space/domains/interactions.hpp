#pragma once

// Internal: this header may change in any release.

#include <memory>
#include <optional>

#include "space/algebra/threads.hpp"
#include "space/domains/channel_wall.hpp"
#include "space/stokes/distant_flow.hpp"
#include "space/stokes/tree_sum.hpp"

namespace mlarm::space {

/// What the particles lie in, at one moment.
struct Surroundings {
  /// Builds the `wall` of a channel. Its `spacing` is in the problem's units.
  void resolve_wall(double spacing, double error);

  Domain domain = {};
  double unit = 1;                               ///< a length of about a particle's radius
  std::shared_ptr<const ChannelWall> wall = {};  ///< in that unit
  device::Launcher launcher = nullptr;           ///< for the direct sums, if not the CPU
};

/// The flow that the layers of some surfaces make together with their images and the walls. In a
/// channel it has no pressure drop, and in a box no mean.
///
/// A plain sum over all surfaces comes from Ewald's method in a periodic domain, and from a tree in
/// any other. Each surface then puts it right at the points nearby.
class Interactions {
 public:
  /// The targets are the surfaces' own plain grids. There it leaves out each surface's flow on
  /// itself in unbounded fluid.
  Interactions(const std::vector<ScaledSurface>& surfaces, const Surroundings& surroundings);

  /// For other targets, in the problem's units.
  Interactions(const std::vector<ScaledSurface>& surfaces, const Surroundings& surroundings,
               const Points& probes);

  bool are_none() const { return sources_.empty(); }

  /// Adds it to the values on the surfaces' grids, each in its own units.
  void add_flows(const std::vector<const Layer*>& layers, std::vector<Points>& flows) const;

  Points velocity_at_probes(const std::vector<const Layer*>& layers) const;

  /// For each probe, from single layers: the velocity, the pressure and the vorticity. The surfaces
  /// must have `SecondKernel::gradient`. This leaves out a plane wall's pressure and vorticity.
  Fields state(const std::vector<const Layer*>& layers) const;

 private:
  /// A surface, and the targets that it corrects.
  struct Source {
    Vector middle;
    double radius = 0;
    Samples plain;  ///< in its own units, like all that follows
    Range own;
    std::vector<Index> served = {};
    std::optional<DistantFlow> flow = {};
    std::optional<DistantFlow> image = {};
  };

  /// Some targets, and the forces of the wall within the cutoff of any.
  struct WallPatch {
    Range targets;
    std::vector<PointBins::Found> forces = {};
  };

  void set_up(const std::vector<ScaledSurface>& surfaces, const Points* probes);
  void set_up_tree(const std::vector<ScaledSurface>& surfaces, const Points& points);
  void set_up_grid(const std::vector<ScaledSurface>& surfaces, const Points& points);
  Kernel kernel_for(const Source& source, Kernel::Part part) const;
  PointSources sources_of(const std::vector<const Layer*>& layers, Points& corrections) const;
  Points flow_of_wall(const PointSources& sources) const;
  Points velocity(const std::vector<const Layer*>& layers, Points* wall_forces = nullptr) const;

  // Lengths are in the surroundings' unit. In a periodic domain they start from the first surface.
  Surroundings surroundings_;
  Domain domain_;
  Quadrature quadrature_;  ///< the strictest
  bool has_probes_ = false;
  Index wanted_ = 0;  ///< of the targets; the points of a channel's wall follow
  Points targets_;
  std::vector<Source> sources_;
  std::optional<TreeSum> tree_;
  std::optional<EwaldGrid> grid_;
  EwaldGrid::Stencils at_sources_, at_probes_, at_wall_, behind_wall_;
  std::vector<WallPatch> patches_;
};

}  // namespace mlarm::space
