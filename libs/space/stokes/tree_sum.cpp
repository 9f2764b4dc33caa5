#include "space/stokes/tree_sum.hpp"

#include <numeric>

#include "support/parallel.hpp"

namespace mlarm::space {
namespace {

// Two boxes are far apart if their distance is this many times the longest side of either. With the
// knots below, that keeps the error in the test SpaceTree.KeepsItsError.
constexpr double least_separation = 0.8;

Index knots_for(double error) { return Index(1.7 - 0.62 * std::log(error)); }

}  // namespace

TreeSum::TreeSum(const Points& points, const std::vector<Group>& groups, double error,
                 PairSums sums)
    : points_(points), rows_(points.rows()), left_out_(groups.size()), sums_(std::move(sums)) {
  const Index count = knots_for(error);
  const Eigen::ArrayXd angles =
      (Eigen::ArrayXd::LinSpaced(count, 0, double(count - 1)) + 0.5) * pi / double(count);
  knots_ = angles.cos();
  knot_weights_ = angles.sin();
  for (Index k = 1; k < count; k += 2) knot_weights_[k] *= -1;
  for (const auto& [own, margin] : groups) {
    const auto block = points.middleRows(own.first, own.count);
    Node node{{block.colwise().minCoeff(), block.colwise().maxCoeff()}, margin, own};
    node.parts = {own};
    add_proxies(nodes_.emplace_back(std::move(node)));
  }
  std::vector<std::size_t> order(groups.size());
  std::iota(order.begin(), order.end(), 0);
  const std::size_t root = build(order);
  std::map<Index, PairSums::Job> jobs;
  pair_up(root, root, jobs);
  for (auto& entry : jobs) sums_.jobs.push_back(std::move(entry.second));
  if (jobs.empty()) return;
  points_.conservativeResize(rows_, 3);
  levels_.resize(nodes_[root].height + 1);
  for (std::size_t n = 0; n < nodes_.size(); ++n) {
    const Node& node = nodes_[n];
    if (node.proxies.count > 0) levels_[node.height].push_back(n);
    for (Index k = 0; k < node.proxies.count; ++k) {
      const Vector knot(knots_[k % count], knots_[k / count % count], knots_[k / count / count]);
      points_.row(node.proxies.first + k) =
          node.box.center() + node.box.sizes().cwiseProduct(knot) / 2;
    }
  }
}

void TreeSum::add_proxies(Node& node) {
  const Index count = knots_.size() * knots_.size() * knots_.size();
  Index replaced = 0;
  for (const Range& part : node.parts) replaced += part.count;
  if (2 * replaced < 3 * count) return;
  node.proxies = {rows_, count};
  rows_ += count;
}

/// Each box is cut across its longest side.
std::size_t TreeSum::build(std::span<std::size_t> groups) {
  if (groups.size() == 1) return groups[0];
  Node node;
  for (const std::size_t group : groups) {
    node.box.extend(nodes_[group].box);
    node.margin = std::max(node.margin, nodes_[group].margin);
  }
  Index axis = 0;
  node.box.sizes().maxCoeff(&axis);
  const auto place = [&](std::size_t group) { return nodes_[group].box.center()[axis]; };
  std::ranges::stable_sort(groups, {}, place);
  const auto cut = std::clamp<Index>(
      std::ranges::lower_bound(groups, node.box.center()[axis], {}, place) - groups.begin(), 1,
      std::ssize(groups) - 1);
  node.children = {build(groups.first(cut)), build(groups.subspan(cut))};
  for (const std::size_t child : node.children) {
    std::ranges::copy(nodes_[child].stand_ins(), std::back_inserter(node.parts));
    node.height = std::max(node.height, nodes_[child].height + 1);
  }
  add_proxies(node);
  nodes_.push_back(std::move(node));
  return nodes_.size() - 1;
}

void TreeSum::pair_up(std::size_t target, std::size_t source,
                      std::map<Index, PairSums::Job>& jobs) {
  const Node& to = nodes_[target];
  const Node& from = nodes_[source];
  const double distance = to.box.exteriorDistance(from.box);
  const auto side = [](const Node& node) { return node.box.sizes().maxCoeff(); };
  const auto is_far = [&](const Node& node) { return distance > least_separation * side(node); };
  const auto must_open = [&](const Node& node) {
    return !node.children.empty() && !(is_far(node) && distance > from.margin);
  };
  if (must_open(to) && (!must_open(from) || side(to) >= side(from))) {
    for (const std::size_t child : to.children) pair_up(child, source, jobs);
  } else if (must_open(from)) {
    for (const std::size_t child : from.children) pair_up(target, child, jobs);
  } else if (distance <= from.margin) {
    left_out_[source].push_back(target);
  } else {
    const auto ranges = [&](const Node& node) {
      return is_far(node) ? node.stand_ins() : node.parts;
    };
    for (const Range& own : ranges(to)) {
      jobs[own.first].targets = own;
      std::ranges::copy(ranges(from), std::back_inserter(jobs[own.first].sources));
    }
  }
}

/// Calls `use(row, proxy, weight)` for each row of a node's parts, and each of its proxies.
template <typename Use>
void TreeSum::for_each_weight(const Node& node, const Use& use) const {
  const Index n = knots_.size();
  Eigen::ArrayX3d weights(n, 3);
  for (const auto [first, count] : node.parts) {
    for (Index row = first; row < first + count; ++row) {
      const Vector place =
          2 * (points_.row(row).transpose() - node.box.center()).cwiseQuotient(node.box.sizes());
      for (Index a = 0; a < 3; ++a) {
        weights.col(a) = knot_weights_ / (place[a] - knots_ + 1e-200);
        weights.col(a) /= weights.col(a).sum();
      }
      vectorised([&] {
        for (Index k = 0, proxy = node.proxies.first; k < n * n; ++k) {
          const double factor = weights(k % n, 1) * weights(k / n, 2);
          for (Index j = 0; j < n; ++j) use(row, proxy++, factor * weights(j, 0));
        }
      });
    }
  }
}

Points TreeSum::velocity(const PointSources& sources) const {
  if (sums_.jobs.empty()) return Points::Zero(sources.rows(), 3);
  const Index width = sources.cols();
  PointSources table = PointSources::Zero(rows_, width);
  table.topRows(sources.rows()) = sources;
  table.leftCols<3>() = points_;
  for (const std::vector<std::size_t>& level : levels_) {
    parallel_for(level.size(), [&](std::size_t k) {
      for_each_weight(nodes_[level[k]], [&](Index row, Index proxy, double weight) {
        table.row(proxy).segment<3>(3) += weight * table.row(row).segment<3>(3);
        if (width == with_stress) table.row(proxy).tail<6>() += weight * table.row(row).tail<6>();
      });
    });
  }
  Points result = sums_.velocity(table);
  for (std::size_t level = levels_.size(); level-- > 0;) {
    parallel_for(levels_[level].size(), [&](std::size_t k) {
      for_each_weight(nodes_[levels_[level][k]], [&](Index row, Index proxy, double weight) {
        result.row(row) += weight * result.row(proxy);
      });
    });
  }
  return result.topRows(sources.rows());
}

}  // namespace mlarm::space
