#include "stokes/multipole_sum.hpp"

#include <algorithm>

#include "stokes/simd_kernels.hpp"
#include "support/parallel.hpp"

namespace mlarm {
namespace {

using Cluster = ClusterTree::Cluster;
using Term = Expansions::Term;

/// Two clusters interact by series if their radii sum to less than this share of their distance.
constexpr double separation = 0.6;

/// A series truncated after n terms errs by about closenessⁿ.
int terms_for(double tolerance, double closeness) {
  return std::clamp(int(std::ceil(std::log(tolerance) / std::log(closeness))) + 1, 3,
                    Expansions::most_terms);
}

Precision precision_for(double tolerance) {
  return tolerance >= 1e-5 ? Precision::float32 : Precision::float64;
}

double median_leaf_radius(const ClusterTree& tree) {
  std::vector<double> radii;
  for (const Cluster& cluster : tree.clusters) {
    if (cluster.is_leaf()) radii.push_back(cluster.radius);
  }
  const auto middle = radii.begin() + std::ptrdiff_t(radii.size() / 2);
  std::ranges::nth_element(radii, middle);
  return *middle;
}

/// One sum: multipole series up the tree of sources, then local series down the tree of targets.
class Evaluation {
 public:
  Evaluation(const Dipoles& sources, const Eigen::ArrayXcd& targets, const Expansions& expansions,
             double tolerance)
      : sources_(sources),
        expansions_(expansions),
        tolerance_(tolerance),
        from_(sources.position, leaf_points),
        to_(targets, leaf_points),
        multipoles_(from_.clusters.size() * expansions.terms()),
        locals_(to_.clusters.size() * expansions.terms()),
        pending_(to_.clusters.size()),
        velocity_(targets.size()),
        single_radius_(
            precision_for(tolerance) == Precision::float32 ? 4 * median_leaf_radius(from_) : 0) {}

  VectorField run() {
    for (std::size_t level = from_.levels.size() - 1; level-- > 0;) {
      const std::size_t first = from_.levels[level];
      parallel_for(from_.levels[level + 1] - first, [&](std::size_t k) { gather(first + k); });
    }
    for (std::size_t level = 0; level + 1 < to_.levels.size(); ++level) {
      const std::size_t first = to_.levels[level];
      parallel_for(to_.levels[level + 1] - first, [&](std::size_t k) { receive(first + k); });
    }
    return std::move(velocity_);
  }

 private:
  static constexpr Index leaf_points = 64;

  Term* multipole(std::size_t k) { return &multipoles_[k * expansions_.terms()]; }
  Term* local(std::size_t k) { return &locals_[k * expansions_.terms()]; }

  void gather(std::size_t k) {
    const Cluster& cluster = from_.clusters[k];
    if (!cluster.is_leaf()) {
      for (const std::size_t child : {cluster.children, cluster.children + 1}) {
        expansions_.shift_multipole(from_.clusters[child], multipole(child), cluster, multipole(k));
      }
      return;
    }
    for (Index j = cluster.begin; j < cluster.end; ++j) {
      const Index source = from_.order[j];
      expansions_.gather(cluster, from_.sorted[j], sources_.a[source], sources_.b[source],
                         multipole(k));
    }
  }

  /// Takes what it can of the sources that its parent left, and leaves the rest pending.
  void receive(std::size_t k) {
    const Cluster& target = to_.clusters[k];
    std::vector<std::size_t> open{0};
    if (k > 0) {
      expansions_.shift_local(to_.clusters[target.parent], local(target.parent), target, local(k));
      open = pending_[target.parent];
    }
    while (!open.empty()) {
      const std::size_t j = open.back();
      open.pop_back();
      const Cluster& source = from_.clusters[j];
      const double closeness =
          (source.radius + target.radius) / magnitude(source.center - target.center);
      if (closeness < separation) {
        expansions_.translate(source, multipole(j), terms_for(tolerance_, closeness), target,
                              local(k));
      } else if (!source.is_leaf() && (target.is_leaf() || source.radius > target.radius)) {
        open.insert(open.end(), {source.children, source.children + 1});
      } else {
        pending_[k].push_back(j);
      }
    }
    if (!target.is_leaf()) return;
    if (target.radius < single_radius_) {
      finish<float>(target, local(k), pending_[k]);
    } else {
      finish<double>(target, local(k), pending_[k]);
    }
  }

  template <typename Real>
  void finish(const Cluster& leaf, const Term* series, const std::vector<std::size_t>& neighbours) {
    const std::span<const Complex> points(&to_.sorted[leaf.begin],
                                          std::size_t(leaf.end - leaf.begin));
    std::array<Complex, leaf_points> velocity{};
    expansions_.evaluate(leaf, series, points, velocity.data());
    thread_local std::vector<simd::Dipole<Real>> near;
    near.clear();
    for (const std::size_t neighbour : neighbours) {
      for (Index j = from_.clusters[neighbour].begin; j < from_.clusters[neighbour].end; ++j) {
        const Index source = from_.order[j];
        near.push_back(simd::Dipole<Real>::of(from_.sorted[j] - leaf.center, sources_.a[source],
                                              sources_.b[source]));
      }
    }
    simd::add_dipoles(near, leaf.center, points, velocity.data());
    for (Index j = leaf.begin; j < leaf.end; ++j)
      velocity_[to_.order[j]] = velocity[j - leaf.begin];
  }

  const Dipoles& sources_;
  const Expansions& expansions_;
  double tolerance_;
  ClusterTree from_;
  ClusterTree to_;
  std::vector<Term> multipoles_;
  std::vector<Term> locals_;
  std::vector<std::vector<std::size_t>> pending_;
  VectorField velocity_;
  /// Smaller leaves sum their neighbours in single precision. In one that spans a void, it could
  /// not tell close points apart.
  double single_radius_;
};

}  // namespace

MultipoleSum::MultipoleSum(double tolerance)
    : tolerance_(tolerance), expansions_(terms_for(tolerance, separation)) {}

VectorField MultipoleSum::velocity(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                                   Index body_points) const {
  if (sources.position.size() == 0 || targets.size() == 0) return VectorField::Zero(targets.size());
  const Precision precision = precision_for(tolerance_);
  VectorField velocity = Evaluation(sources, targets, expansions_, tolerance_).run();
  // The trees know no bodies, so each body's effect on itself is taken out afterwards.
  parallel_for(body_points > 0 ? sources.position.size() / body_points : 0, [&](std::size_t body) {
    const auto own = Eigen::seqN(Index(body) * body_points, body_points);
    const Dipoles part{sources.position(own), sources.a(own), sources.b(own)};
    velocity(own) -= DirectSum(precision).velocity(part, part.position, 0);
  });
  return velocity;
}

AutomaticSum::AutomaticSum(double tolerance)
    : direct_(precision_for(tolerance)), multipole_(tolerance) {}

VectorField AutomaticSum::velocity(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                                   Index body_points) const {
  // The multipole method's cost for each source or target, in direct pairs; sum_bench measures it.
  constexpr Index pairs_per_point = 1000;
  const Index count = sources.position.size();
  return count * targets.size() > pairs_per_point * (count + targets.size())
             ? multipole_.velocity(sources, targets, body_points)
             : direct_.velocity(sources, targets, body_points);
}

}  // namespace mlarm
