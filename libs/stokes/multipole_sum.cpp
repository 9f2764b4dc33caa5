#include "stokes/multipole_sum.hpp"

#include <algorithm>
#include <bit>

#include "stokes/lane_series.hpp"
#include "stokes/neighbour_kernel.hpp"
#include "stokes/run_tree.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

using Term = Expansions::Term;

/// Two clusters interact by series if their radii sum to less than this share of their distance.
constexpr double separation = 0.6;

/// A series truncated after n terms errs by about closenessⁿ. The count is even.
int terms_for(double tolerance, double closeness) {
  const int pairs = int(std::ceil(std::log(tolerance) / std::log(closeness) / 2));
  return std::clamp(2 * pairs, 2, Expansions::most_terms);
}

/// Some of a vector's worth of source clusters, which a target has yet to deal with.
struct OpenSources {
  std::uint32_t level;
  std::uint32_t group;
  std::uint32_t lanes;  ///< a bit for each
};

/// One sum: multipole series up the tree of sources, then local series down the tree of targets.
template <typename Real>
class Evaluation {
 public:
  RunTree from;
  RunTree to;

  /// Returns false if the points do not form runs. An iteration keeps the trees of its first sum.
  bool plant_trees(const Eigen::ArrayXcd& sources, const Eigen::ArrayXcd& targets,
                   std::span<const Index> starts) {
    const auto same = [](const Eigen::ArrayXcd& a, const Eigen::ArrayXcd& b) {
      return a.size() == b.size() &&
             std::memcmp(a.data(), b.data(), sizeof(Complex) * a.size()) == 0;
    };
    if (std::ranges::equal(starts, starts_) && same(sources, sources_) && same(targets, targets_))
      return true;
    starts_.clear();
    if (!from.assign_bodies(sources, starts) ||
        !(to.assign_bodies(targets, starts) ||
          (starts.size() == 1 && to.assign_patches(targets)))) {
      return false;
    }
    sources_ = sources;
    targets_ = targets;
    starts_.assign(starts.begin(), starts.end());
    return true;
  }

  /// A leaf that is a whole body, as `starts` gives them, does not act on itself.
  void run(const Dipoles& sources, const Eigen::ArrayXcd& targets, std::span<const Index> starts,
           const Expansions& expansions, double tolerance, VectorField& velocity) {
    std::array<int, closeness_steps + 1> terms_by_closeness{};
    for (int step = 0; step <= closeness_steps; ++step) {
      terms_by_closeness[step] =
          terms_for(tolerance, separation * std::min(1.0, (step + 1.0) / closeness_steps));
    }
    const Job job{sources, targets, starts, expansions, terms_by_closeness, velocity};
    velocity.resize(targets.size());
    grow(dipoles_, sources.position.size());
    grow(leaf_series_, from.levels[0].size() * expansions.terms());
    grow(up_, from.levels.size());
    grow(down_, to.levels.size());
    const auto terms = std::size_t(expansions.terms());
    for (std::size_t level = 0; level < from.levels.size(); ++level) {
      const std::size_t count = from.levels[level].size();
      const std::size_t groups = (count + lanes - 1) / lanes;
      grow(up_[level].series, count * terms);
      grow(up_[level].lane_series, groups * terms);
      grow(up_[level].groups, groups);
      parallel_for(groups,
                   [&](std::size_t group) { vectorised([&] { gather(job, level, group); }); });
    }
    for (std::size_t level = to.levels.size(); level-- > 0;) {
      const std::size_t count = to.levels[level].size();
      if (level > 0) {
        grow(down_[level].series, count * terms);
        grow(down_[level].pending, count);
      }
      parallel_for(count, [&](std::size_t k) { vectorised([&] { receive(job, level, k); }); });
    }
  }

 private:
  using Cluster = RunTree::Cluster;
  using Z = ComplexLanes<Real>;
  static constexpr std::size_t lanes = Lanes<Real>::count;

  static constexpr int closeness_steps = 32;

  struct Job {
    const Dipoles& sources;
    const Eigen::ArrayXcd& targets;
    std::span<const Index> starts;
    const Expansions& expansions;
    const std::array<int, closeness_steps + 1>& terms_by_closeness;
    VectorField& velocity;
  };

  /// The circles of a vector's worth of clusters.
  struct Group {
    Complex origin;
    Z center;  ///< from the origin
    Lanes<Real> radius;
  };

  struct SourceLevel {
    std::vector<Term> series;
    std::vector<LaneTerm<Real>> lane_series;
    std::vector<Group> groups;
  };

  struct TargetLevel {
    std::vector<Term> series;
    std::vector<std::vector<OpenSources>> pending;
  };

  template <typename List>
  static void grow(List& list, std::size_t size) {
    if (list.size() < size) list.resize(size);
  }

  void gather(const Job& job, std::size_t level, std::size_t group) {
    const int terms = job.expansions.terms();
    const std::vector<Cluster>& clusters = from.levels[level];
    LaneTerm<Real>* packed = &up_[level].lane_series[group * terms];
    std::fill_n(packed, terms, LaneTerm<Real>{{0, 0}, {0, 0}});
    Group& circles = up_[level].groups[group];
    circles = {clusters[group * lanes].center, {0, 0}, 0};
    for (std::size_t k = group * lanes; k < std::min((group + 1) * lanes, clusters.size()); ++k) {
      const Cluster& cluster = clusters[k];
      Term* series = &up_[level].series[k * terms];
      std::fill_n(series, terms, Term{});
      if (level == 0) {
        gather_leaf<Real>(cluster, job.sources, terms, series);
        for (Index j = cluster.begin; j < cluster.end; ++j) {
          dipoles_[j] = simd::Dipole<Real>::of(job.sources.position[j] - cluster.center,
                                               job.sources.a[j], job.sources.b[j]);
        }
        for (int term = 0; term < terms; ++term) {
          const auto [phi, psi] = series[term];
          leaf_series_[k * terms + term] = {Real(phi.real()), Real(phi.imag()), Real(psi.real()),
                                            Real(psi.imag())};
        }
      } else {
        const std::vector<Cluster>& below = from.levels[level - 1];
        const std::size_t end = std::min((k + 1) * RunTree::fan_out, below.size());
        for (std::size_t j = k * RunTree::fan_out; j < end; ++j) {
          job.expansions.shift_multipole(below[j], &up_[level - 1].series[j * terms], cluster,
                                         series);
        }
      }
      const int lane = int(k % lanes);
      circles.center.set(lane, cluster.center - circles.origin);
      circles.radius.set(lane, Real(cluster.radius));
      for (int term = 0; term < terms; ++term) {
        packed[term].phi.set(lane, series[term].phi);
        packed[term].psi.set(lane, series[term].psi);
      }
    }
  }

  /// Opens the clusters [begin, end) of a level, as far as it has them.
  void open_range(std::size_t level, std::size_t begin, std::size_t end,
                  std::vector<OpenSources>& open) const {
    end = std::min(end, from.levels[level].size());
    for (std::size_t first = begin; first < end; first += lanes) {
      open.push_back({std::uint32_t(level), std::uint32_t(first / lanes),
                      (1U << std::min(lanes, end - first)) - 1});
    }
  }

  /// Adds the series of the sources that are far enough, and returns the lanes of the others.
  std::uint32_t translate(const Job& job, const OpenSources& sources, const Cluster& target,
                          LaneSeries<Real>& local) const {
    const Group& circles = up_[sources.level].groups[sources.group];
    const Z apart = Z::all(target.center - circles.origin) - circles.center;
    const Lanes<Real> per_squared = 1 / dot(apart, apart);
    const Lanes<Real> radii = circles.radius + Real(target.radius);
    const Lanes<Real> closeness = radii * radii * per_squared;  // squared
    typename Lanes<Real>::Bits own_bits{};
    Lanes<Real> bit_values = 0;
    for (int lane = 0; lane < int(lanes); ++lane) {
      own_bits[lane] = 1 << lane;
      bit_values.set(lane, Real(1 << lane));
    }
    const typename Lanes<Real>::Mask open{(own_bits & int(sources.lanes)) != 0};
    const auto far = open & (closeness < Real(separation * separation));
    const auto near = sources.lanes - std::uint32_t(select(far, bit_values, 0).sum());
    if (near == sources.lanes) return near;
    const Z inverse = select(far, conj(apart) * per_squared, Z{0, 0});
    const Real closest = std::sqrt(select(far, closeness, 0).greatest());
    const int terms = job.terms_by_closeness[int(closest * Real(closeness_steps / separation))];
    translate_lanes(&up_[sources.level].lane_series[sources.group * job.expansions.terms()],
                    circles.radius, inverse, conj(apart) * inverse, Real(target.radius), terms,
                    local);
    return near;
  }

  /// Takes what it can of the sources that its parent left, and leaves the rest pending.
  void receive(const Job& job, std::size_t level, std::size_t k) {
    const int terms = job.expansions.terms();
    const Cluster& target = to.levels[level][k];
    auto& [open, of_leaf] = thread_workspace<std::array<std::vector<OpenSources>, 2>>();
    std::vector<OpenSources>& pending = level > 0 ? down_[level].pending[k] : of_leaf;
    pending.clear();
    open.clear();
    const Scratch<Term> series(terms);
    std::ranges::fill(series, Term{});
    if (level + 1 == to.levels.size()) {
      open_range(from.levels.size() - 1, 0, from.levels.back().size(), open);
    } else {
      const std::size_t parent = k / RunTree::fan_out;
      job.expansions.shift_local(to.levels[level + 1][parent],
                                 &down_[level + 1].series[parent * terms], target, series.data());
      open = down_[level + 1].pending[parent];
    }
    LaneSeries<Real> local;
    std::fill_n(local.begin(), terms, LaneTerm<Real>{{0, 0}, {0, 0}});
    while (!open.empty()) {
      OpenSources sources = open.back();
      open.pop_back();
      sources.lanes = translate(job, sources, target, local);
      for (std::uint32_t rest = sources.level > 0 ? sources.lanes : 0; rest != 0;
           rest &= rest - 1) {
        const std::size_t j = sources.group * lanes + std::countr_zero(rest);
        if (level > 0 && 2 * from.levels[sources.level][j].radius < target.radius) continue;
        open_range(sources.level - 1, j * RunTree::fan_out, (j + 1) * RunTree::fan_out, open);
        sources.lanes &= ~(1U << std::countr_zero(rest));
      }
      if (sources.lanes != 0) pending.push_back(sources);
    }
    add_lanes(local, terms, series.data());
    if (level > 0) {
      std::ranges::copy(series, &down_[level].series[k * terms]);
    } else {
      finish(job, target, series.data(), pending);
    }
  }

  void finish(const Job& job, const Cluster& leaf, const Term* series,
              const std::vector<OpenSources>& neighbours) const {
    const auto points = span_of(job.targets).subspan(leaf.begin, leaf.end - leaf.begin);
    Complex* velocity = &job.velocity[leaf.begin];
    evaluate_leaf<Real>(leaf, series, job.expansions.terms(), points, velocity);
    const int terms = job.expansions.terms();
    auto& near = thread_workspace<std::vector<simd::Neighbour<Real>>>();
    const auto next = std::ranges::upper_bound(job.starts, leaf.begin);
    const bool is_body = next != job.starts.end() && *next == leaf.end && next[-1] == leaf.begin;
    near.clear();
    for (const OpenSources& sources : neighbours) {
      for (std::uint32_t rest = sources.lanes; rest != 0; rest &= rest - 1) {
        const std::size_t k = sources.group * lanes + std::countr_zero(rest);
        const Cluster& source = from.levels[0][k];
        if (is_body && source.begin == leaf.begin) continue;
        near.push_back({source.center, Real(source.radius),
                        std::span(dipoles_).subspan(source.begin, source.end - source.begin),
                        &leaf_series_[k * terms]});
      }
    }
    if (!near.empty()) simd::add_neighbours(near, {terms, 1 / separation}, points, velocity);
  }

  Eigen::ArrayXcd sources_, targets_;  ///< of the trees
  std::vector<Index> starts_;
  std::vector<simd::Dipole<Real>> dipoles_;  ///< from the centres of their leaves
  std::vector<std::array<Real, 4>> leaf_series_;
  std::vector<SourceLevel> up_;
  std::vector<TargetLevel> down_;
};

/// Returns false, having done nothing, if the points do not form runs.
template <typename Real>
bool sum_runs(const Dipoles& sources, const Eigen::ArrayXcd& targets, std::span<const Index> starts,
              const Expansions& expansions, double tolerance, VectorField& velocity) {
  auto& evaluation = thread_workspace<std::array<Evaluation<Real>, 2>>()[starts.size() > 1 ? 1 : 0];
  if (!evaluation.plant_trees(sources.position, targets, starts)) return false;
  evaluation.run(sources, targets, starts, expansions, tolerance, velocity);
  return true;
}

/// Sorts the points first. A leaf may then span a void, where single precision could not tell close
/// points apart.
void sum_scattered(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                   const Expansions& expansions, double tolerance, VectorField& velocity) {
  constexpr Index leaf_points = 32;
  const ClusterTree from(sources.position, leaf_points);
  const ClusterTree to(targets, leaf_points);
  Evaluation<double> evaluation;
  evaluation.from.assign(from);
  evaluation.to.assign(to);
  VectorField sorted;
  evaluation.run({sources.position(from.order), sources.a(from.order), sources.b(from.order)},
                 targets(to.order), {}, expansions, tolerance, sorted);
  velocity.resize(targets.size());
  velocity(to.order) = sorted;
}

}  // namespace

MultipoleSum::MultipoleSum(double tolerance)
    : tolerance_(tolerance), expansions_(terms_for(tolerance, separation)) {}

void MultipoleSum::velocity_into(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                                 Index body_points, VectorField& velocity) const {
  velocity_among_bodies(sources, targets, even_starts(sources.position.size(), body_points),
                        velocity);
}

void MultipoleSum::velocity_among_bodies(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                                         std::span<const Index> starts,
                                         VectorField& velocity) const {
  if (sources.position.size() == 0 || targets.size() == 0) {
    velocity.setZero(targets.size());
    return;
  }
  const Precision precision = precision_for(tolerance_);
  const bool in_runs =
      (precision == Precision::float32 ? sum_runs<float> : sum_runs<double>)(sources, targets,
                                                                             starts, expansions_,
                                                                             tolerance_, velocity);
  if (!in_runs) sum_scattered(sources, targets, expansions_, tolerance_, velocity);
  // Unless a body is a leaf, its effect on itself is taken out afterwards.
  const auto is_split = [&](Index start, Index end) {
    return !in_runs || end - start > RunTree::most_leaf_points;
  };
  if (std::ranges::adjacent_find(starts, is_split) == starts.end()) return;
  parallel_for(starts.size() - 1, [&](std::size_t body) {
    const Index first = starts[body];
    const Index size = starts[body + 1] - first;
    if (!is_split(first, first + size)) return;
    subtract_dipoles(sources, first, size, span_of(targets).subspan(first, size),
                     in_runs ? precision : Precision::float64, &velocity[first]);
  });
}

AutomaticSum::AutomaticSum(double tolerance)
    : direct_(precision_for(tolerance)), multipole_(tolerance) {}

void AutomaticSum::velocity_into(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                                 Index body_points, VectorField& velocity) const {
  velocity_among_bodies(sources, targets, even_starts(sources.position.size(), body_points),
                        velocity);
}

void AutomaticSum::velocity_among_bodies(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                                         std::span<const Index> starts,
                                         VectorField& velocity) const {
  // The multipole method's cost for each source or target, in direct pairs; sum_bench measures it.
  constexpr Index pairs_per_point = 200;
  const Index count = sources.position.size();
  if (count * targets.size() > pairs_per_point * (count + targets.size())) {
    multipole_.velocity_among_bodies(sources, targets, starts, velocity);
  } else {
    direct_.velocity_among_bodies(sources, targets, starts, velocity);
  }
}

}  // namespace mlarm
