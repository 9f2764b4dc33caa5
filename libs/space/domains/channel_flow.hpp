#pragma once

// Internal: this header may change in any release.

#include "space/domains/domain.hpp"
#include "space/stokes/distant_flow.hpp"

namespace mlarm::space {

/// The flow of an empty channel on a surface, in that surface's units.
struct ChannelFlow {
  ChannelFlow() = default;
  ChannelFlow(const Domain& channel, const ScaledSurface& surface);

  /// What the surface's layers add to the channel's flow rate, in the problem's units. It follows
  /// from the reciprocal theorem.
  double flow_rate_of(const Layer& layer) const;

  Series velocity;  ///< that of `Poiseuille`
  Series traction;  ///< for each unit of the labels' area
  double factor = 0;
};

}  // namespace mlarm::space
