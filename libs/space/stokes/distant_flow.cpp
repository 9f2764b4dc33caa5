#include "space/stokes/distant_flow.hpp"

#include "support/parallel.hpp"
#include "support/profile.hpp"

namespace mlarm::space {
namespace {

/// The least distance at which a plain sum over these samples is good enough. Its error falls as
/// exp(−2πd/spacing) at best, but the layer's own waves use up a part of the grid.
double plain_reach(const Samples& samples, double error, double spacings_per_digit) {
  return samples.spacing * spacings_per_digit * -std::log10(error);
}

Points weighted(const Samples& samples, const Series& series) {
  return samples.grid->weights().asDiagonal() * samples.grid->values(series);
}

}  // namespace

DistantFlow::DistantFlow(const Projector& surface, const Points& targets,
                         const Quadrature& quadrature, SecondKernel second)
    : count_(targets.rows()),
      precision_(quadrature.precision),
      sums_{{Samples(surface.shape(), Grid::plain(degree_of(surface.shape())))},
            {surface.samples()}} {
  const InPhase searching(Phase::close_search);
  const double coarse = plain_reach(sums_[0].samples, quadrature.error, 1.2);
  const double fine = std::min(coarse, plain_reach(sums_[1].samples, quadrature.error, 0.6));
  struct Choice {
    std::size_t sum = 0;  ///< or 2, for a polar rule
    PolarRule rule = {};
    Label pole = {};
  };
  const std::vector<Choice> choices = parallel_map(count_, [&](Index k) -> Choice {
    if (surface.roughly_beyond(targets.row(k)) > coarse) return {0};
    const double distance = surface.beyond(targets.row(k));
    if (distance > fine) return {distance > coarse ? 0U : 1U};
    const Foot foot = surface.foot(targets.row(k));
    return {2, PolarRule::above_surface(quadrature.order, std::abs(foot.distance) / foot.stretch),
            foot.label};
  });
  for (Index k = 0; k < count_; ++k)
    (choices[k].sum < sums_.size() ? sums_[choices[k].sum].served : near_).push_back(k);
  std::erase_if(sums_, [](const PlainSum& sum) { return sum.served.empty(); });
  for (PlainSum& sum : sums_) sum.targets = targets(sum.served, Eigen::all);
  std::ranges::stable_sort(near_, {}, [&](Index k) { return choices[k].rule; });
  std::vector<PolarTarget> poles;
  std::vector<PolarRule> rules;
  for (const Index k : near_) {
    poles.push_back({targets.row(k), choices[k].pole});
    rules.push_back(choices[k].rule);
  }
  const InPhase integrating(Phase::close_field);
  near_rows_ = LayerRows(surface.shape(), poles, rules, second, precision_);
}

Points DistantFlow::velocity(const Layer& layer) const {
  const InPhase summing(Phase::sums);
  Points result(count_, 3);
  for (const auto& [samples, served, targets] : sums_) {
    PointSources sources{samples.position, weighted(samples, layer.force), {}, {}};
    if (layer.dipoles.size() > 0) {
      Series moving = layer.dipoles;
      moving.row(0).setZero();  // a translation makes no flow outside, but would make an error
      sources.dipoles = weighted(samples, moving);
      sources.area_normal = samples.area_normal;
    }
    result(served, Eigen::all) = direct_velocity(sources, targets, precision_);
  }
  const InPhase integrating(Phase::close_field);
  if (!near_.empty()) result(near_, Eigen::all) = near_rows_.velocity(layer);
  return result;
}

/// `far(r, force)` is what one source adds, and `near(products)` the same from a row of
/// `LayerRows::products`.
template <typename Far, typename Near>
Fields DistantFlow::gathered(const Series& force, Index columns, const Far& far,
                             const Near& near) const {
  Fields result(count_, columns);
  for (const PlainSum& sum : sums_) {
    const Points forces = weighted(sum.samples, force) / (4 * pi);
    parallel_for(sum.served.size(), [&](Index k) {
      const auto term = [&](Index j) {
        return far(sum.samples.position.row(j) - sum.targets.row(k), forces.row(j));
      };
      auto total = term(0);
      for (Index j = 1; j < forces.rows(); ++j) total += term(j);
      result.row(sum.served[k]) = total;
    });
  }
  const Fields products = near_rows_.products(force);
  for (Index k = 0; k < products.rows(); ++k) result.row(near_[k]) = near(&products(k, 0));
  return result;
}

Fields DistantFlow::pressure_and_vorticity(const Series& force) const {
  const auto far = [](const Vector& r, const Vector& f) {
    const Vector kernel = r / (r.squaredNorm() * r.norm());
    return (Eigen::Vector4d() << -kernel.dot(f), kernel.cross(f)).finished();
  };
  const auto near = [](const double* products) {
    const Tensor p = Tensor::Map(products + 3 * tensor_entries);  // (force, kernel)
    return Eigen::Vector4d(-p.trace(), p(2, 1) - p(1, 2), p(0, 2) - p(2, 0), p(1, 0) - p(0, 1));
  };
  return gathered(force, 4, far, near);
}

Points DistantFlow::potential(const Series& force) const {
  const auto far = [](const Vector& r, const Vector& f) -> Vector { return f / r.norm(); };
  const auto near = [](const double* products) -> Vector {
    return Tensor::Map(products).rowwise().sum() / 2;  // the single layer's trace is 1/(2πr)
  };
  return gathered(force, 3, far, near);
}

}  // namespace mlarm::space
