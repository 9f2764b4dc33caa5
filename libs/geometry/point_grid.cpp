#include "geometry/point_grid.hpp"

#include <bit>
#include <numeric>

#include "support/error.hpp"
#include "support/lanes.hpp"

namespace mlarm {
namespace {

constexpr std::size_t patch_nodes = 32;  // neighbouring nodes share one query

}  // namespace

void PointGrid::form_runs(double width) {
  runs_.clear();
  runs_.reserve(points_.size() / 4);
  widest_ = 0;
  Complex poison = 0;  // not a number if any point is not finite
  for (Index first = 0; first < points_.size(); first += runs_.back().size) {
    Run run{first, 0, points_[first], points_[first]};
    for (const Index most = std::min<Index>(longest_run, points_.size() - first); run.size < most;
         ++run.size) {
      const Complex point = points_[first + run.size];
      if (dot(point - points_[first], point - points_[first]) > width * width) break;
      poison += point * 0.0;
      run.low = lower(run.low, point);
      run.high = upper(run.high, point);
    }
    widest_ = upper(widest_, run.high - run.low);
    runs_.push_back(run);
  }
  if (poison != 0.0) throw StepFailure("a position is not finite");
}

void PointGrid::assign(const Eigen::ArrayXcd& points, double cell) {
  points_ = points;
  form_runs(4 * cell);
  columns_ = rows_ = 1;
  const std::size_t most_cells = 2 * runs_.size();
  if (!runs_.empty()) {
    Complex high = origin_ = runs_[0].low;
    for (const Run& run : runs_) {
      origin_ = lower(origin_, run.low);
      high = upper(high, run.low);
    }
    const Complex extent = high - origin_;
    per_length_ = 1 / std::max({cell, std::sqrt(extent.real() * extent.imag() / double(most_cells)),
                                std::max(extent.real(), extent.imag()) / double(most_cells)});
    columns_ = Index(extent.real() * per_length_) + 1;
    rows_ = Index(extent.imag() * per_length_) + 1;
  }
  const auto cell_index = [&](const Run& run) { return row(run.low) * columns_ + column(run.low); };
  starts_.reserve(points.size());
  starts_.assign(columns_ * rows_ + 1, 0);
  for (const Run& run : runs_) ++starts_[cell_index(run)];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  sorted_.reserve(runs_.capacity());
  sorted_.resize(runs_.size());
  for (std::size_t j = runs_.size(); j-- > 0;) sorted_[--starts_[cell_index(runs_[j])]] = runs_[j];
}

void PointGrid::add_close(std::span<const Complex> patch, Index first_node, double reach,
                          Index skip_begin, Index skip_end, std::vector<ClosePoint>& found) const {
  using Floats = Lanes<float, longest_run>;
  // Single precision, in units of the reach, picks the nearest node. Its number rides in the last
  // bits of the squared distance, whose order as an integer is its order as a number.
  std::array<std::complex<float>, patch_nodes> nodes;
  const double per_reach = 1 / reach;
  Complex low = patch[0];
  Complex high = low;
  for (std::size_t j = 0; j < patch.size(); ++j) {
    nodes[j] = (patch[j] - patch[0]) * per_reach;
    low = lower(low, patch[j]);
    high = upper(high, patch[j]);
  }
  visit_runs(low - Complex{reach, reach}, high + Complex{reach, reach}, [&](const Run& run) {
    if (run.first >= skip_begin && run.first + run.size <= skip_end) return;
    ComplexLanes<float> z{0, 0};
    for (int lane = 0; lane < longest_run; ++lane) {
      z.set(lane,
            (points_[run.first + std::min<Index>(lane, run.size - 1)] - patch[0]) * per_reach);
    }
    Floats::Bits tag{};
    auto least = Floats::Bits(Floats(1.001F).raw);
    for (int j = 0; j < int(patch.size()); ++j, tag += 1) {
      const ComplexLanes<float> apart = z - ComplexLanes<float>{nodes[j].real(), nodes[j].imag()};
      const auto tagged = (Floats::Bits(dot(apart, apart).raw) & -int(patch_nodes)) | tag;
      least = tagged < least ? tagged : least;
    }
    const Floats::Mask within = Floats::of(Floats::Raw(least)) < 1.001F;
    if (!within.any()) return;
    for (int lane = 0; lane < run.size; ++lane) {
      const Index index = run.first + lane;
      if (!within[lane] || (index >= skip_begin && index < skip_end)) continue;
      const Index node = least[lane] & int(patch_nodes - 1);
      const double squared = dot(points_[index] - patch[node], points_[index] - patch[node]);
      if (squared < reach * reach) found.push_back({index, first_node + node, squared});
    }
  });
}

std::vector<Index> z_order(const Eigen::ArrayXcd& points) {
  const auto spread = [](double place) {  // the bits of its whole part, with a 0 between each two
    auto bits = std::uint32_t(place);
    for (const auto& [shift, mask] :
         {std::pair(8U, 0x00FF00FFU), {4U, 0x0F0F0F0FU}, {2U, 0x33333333U}, {1U, 0x55555555U}})
      bits = (bits | (bits << shift)) & mask;
    return bits;
  };
  if (!points.allFinite()) throw StepFailure("a position is not finite");
  const auto side = std::bit_ceil(std::uint32_t(std::sqrt(double(points.size())) / 2 + 1));
  const auto [low, high] = bounding_box(points);
  const double per_length =
      (side - 0.01) / std::max({(high - low).real(), (high - low).imag(), 1e-300});
  std::vector<std::uint32_t> keys(points.size());
  std::vector<Index> starts(std::size_t(side) * side + 1);
  for (Index j = 0; j < points.size(); ++j) {
    const Complex place = (points[j] - low) * per_length;
    keys[j] = spread(place.real()) | (spread(place.imag()) << 1U);
    ++starts[keys[j] + 1];
  }
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  std::vector<Index> order(keys.size());
  for (Index j = 0; j < points.size(); ++j) order[starts[keys[j]]++] = j;
  return order;
}

void PointGrid::find_close_to_parts(const Curve& curve, double reach, Index skip_begin,
                                    Index skip_end, std::vector<ClosePoint>& found) const {
  found.clear();
  const std::span<const Complex> nodes = span_of(curve);
  vectorised([&] {
    for (std::size_t first = 0; first < nodes.size(); first += patch_nodes) {
      add_close(nodes.subspan(first, std::min(patch_nodes, nodes.size() - first)), Index(first),
                reach, skip_begin, skip_end, found);
    }
  });
  std::sort(found.begin(), found.end(), [](const ClosePoint& a, const ClosePoint& b) {
    return a.point != b.point ? a.point < b.point : a.squared < b.squared;
  });
}

void PointGrid::find_close(const Curve& curve, double reach, Index skip_begin, Index skip_end,
                           std::vector<ClosePoint>& found) const {
  find_close_to_parts(curve, reach, skip_begin, skip_end, found);
  const auto same = [](const ClosePoint& a, const ClosePoint& b) { return a.point == b.point; };
  found.erase(std::unique(found.begin(), found.end(), same), found.end());
}

}  // namespace mlarm
