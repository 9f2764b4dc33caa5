#pragma once

#include "geometry/measures.hpp"
#include "particle/kind.hpp"
#include "particle/mechanics.hpp"
#include "vesicle/angle_form.hpp"

namespace mlarm {

/// How a lone particle moves at one moment, in a linear flow of a fluid of viscosity 1.
struct LoneMotion {
  template <typename Flow>
  LoneMotion(const Particle& particle, Index points, const Flow& flow) {
    Series angle = angle_of(particle.shape, series_terms(points));
    particle.mechanics->trace(0, particle.material, angle, points, particle.shape.mean(), traced);
    const Series no_force = Series::Zero(angle.size());
    const std::unique_ptr<Block> block = particle.mechanics->new_block();
    block->assign({traced, angle, angle, 0, no_force, particle.material, 1, Precision::float64});
    const VectorField background = traced.curve.unaryExpr(flow);
    Layer layer;
    block->respond(span_of(background), true, 0, layer, &response);
    velocity = block->surface_velocity(response);
  }

  Traced traced;
  Block::Response response;
  VectorField velocity;
};

}  // namespace mlarm
