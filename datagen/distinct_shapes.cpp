#include "datagen/distinct_shapes.hpp"

#include <algorithm>
#include <array>
#include <nanoflann.hpp>

#include "geometry/polygon.hpp"

namespace mlarm {
namespace {

constexpr int probe_count = 16;
using Signature = std::array<double, probe_count>;

/// The probes ring the space that a standard shape takes up.
Signature signature_of(const Curve& shape) {
  Signature signature{};
  for (int j = 0; j < probe_count; ++j) {
    const double angle = 2 * pi * j / probe_count;
    const Complex probe{0.15 * std::cos(angle), 0.28 * std::sin(angle)};
    signature[j] = std::abs(signed_distance(shape, probe).value);
  }
  return signature;
}

/// Whether every vertex of `a` is within `distance` of `b`. Similar standard shapes have their
/// vertices in step, so the nearby edges settle almost every vertex.
bool stays_within(const Polygon& a, const Polygon& b, double distance) {
  for (Index j = 0; j < a.size(); ++j) {
    if (std::abs(signed_distance_near(b, a[j], j, 2).value) >= distance &&
        std::abs(signed_distance(b, a[j]).value) >= distance) {
      return false;
    }
  }
  return true;
}

}  // namespace

struct DistinctShapes::Tree {
  /// The interface through which nanoflann reads its points.
  struct Signatures {
    std::size_t kdtree_get_point_count() const { return all.size(); }
    double kdtree_get_pt(std::size_t index, std::size_t axis) const { return all[index][axis]; }
    template <typename Box>
    bool kdtree_get_bbox(Box& /*box*/) const {
      return false;
    }

    std::vector<Signature> all;
  };

  Signatures signatures;
  nanoflann::KDTreeSingleIndexDynamicAdaptor<nanoflann::L2_Adaptor<double, Signatures>, Signatures,
                                             probe_count>
      index{probe_count, signatures};
};

DistinctShapes::DistinctShapes(double min_distance)
    : min_distance_(min_distance), tree_(std::make_unique<Tree>()) {}

DistinctShapes::~DistinctShapes() = default;

bool DistinctShapes::add(const Curve& shape) {
  const Signature signature = signature_of(shape);
#if NANOFLANN_VERSION >= 0x150
  std::vector<nanoflann::ResultItem<std::size_t, double>> candidates;
#else
  std::vector<std::pair<std::size_t, double>> candidates;
#endif
  nanoflann::RadiusResultSet<double, std::size_t> in_ball(
      probe_count * min_distance_ * min_distance_, candidates);  // the radius is squared
  tree_->index.findNeighbors(in_ball, signature.data(), {});
  for (const auto& [other, squared] : candidates) {
    const auto close = [&](double a, double b) { return std::abs(a - b) < min_distance_; };
    if (std::ranges::equal(signature, tree_->signatures.all[other], close) &&
        stays_within(shape, shapes_[other], min_distance_) &&
        stays_within(shapes_[other], shape, min_distance_)) {
      return false;
    }
  }
  tree_->signatures.all.push_back(signature);
  tree_->index.addPoints(std::uint32_t(shapes_.size()), std::uint32_t(shapes_.size()));
  shapes_.push_back(shape);
  return true;
}

}  // namespace mlarm
