#include "space/stokes/pair_sums.hpp"

#include "space/algebra/threads.hpp"
#include "support/error.hpp"
#include "support/gpu_choice.hpp"

namespace mlarm::space {
namespace {

Triple<double> position_in(const PointSources& table, Index row) {
  return {table(row, 0), table(row, 1), table(row, 2)};
}

/// The sources of each tile, from its origin. Tiles that overlap are the same.
template <typename Real>
void pack_rows(const PointSources& table, std::span<const device::Tile> tiles, double scale,
               void* memory) {
  auto rows = Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>::Map(
      static_cast<Real*>(memory), table.rows(), table.cols());
  rows = (table / scale).cast<Real>();
  std::vector<bool> is_packed(table.rows(), false);
  for (const auto& [origin, first, count] : tiles) {
    if (is_packed[first]) continue;
    is_packed[first] = true;
    rows.block(first, 0, count, 3) = (table.block(first, 0, count, 3).rowwise() -
                                      Eigen::RowVector3d(origin.x, origin.y, origin.z))
                                         .template cast<Real>();
  }
}

void sum_on_device(const PairSums& sums, const PointSources& table, Points& velocity) {
  std::vector<device::Target> targets;
  std::vector<device::Tile> tiles;
  std::vector<Index> rows;
  for (const auto& [own, sources] : sums.jobs) {
    const Index first_tile = std::ssize(tiles);
    for (const auto [first, count] : sources)
      tiles.push_back({position_in(table, first), first, count});
    for (Index row = own.first; row < own.first + own.count; ++row) {
      targets.push_back({position_in(table, row), first_tile, std::ssize(tiles)});
      rows.push_back(row);
    }
  }
  const device::Layout layout{std::ssize(targets),
                              std::ssize(tiles),
                              table.rows(),
                              sums.precision == Precision::float32,
                              table.cols() == with_stress,
                              sums.has_wall};
  Buffer<char> block(layout.bytes());
  std::ranges::copy(
      tiles, reinterpret_cast<device::Tile*>(
                 std::ranges::copy(targets, reinterpret_cast<device::Target*>(block.data())).out));
  const double scale = std::max(1e-300, table.rightCols(table.cols() - 3).cwiseAbs().maxCoeff());
  (layout.single ? pack_rows<float> : pack_rows<double>)(table, tiles, scale,
                                                         &block[layout.rows_at()]);
  std::vector<Triple<double>> found(targets.size());
  sums.launcher(layout, block.data(), found.data());
  for (std::size_t k = 0; k < rows.size(); ++k)
    velocity.row(rows[k]) = scale / (8 * pi) * Vector(found[k].x, found[k].y, found[k].z);
}

}  // namespace

Points PairSums::velocity(const PointSources& table) const {
  Points result = Points::Zero(table.rows(), 3);
  if (jobs.empty()) return result;
  if (launcher != nullptr) {
    sum_on_device(*this, table, result);
    return result;
  }
  for_each_particle(jobs.size(), [&](std::size_t k) {
    const auto& [own, sources] = jobs[k];
    const Points targets = table.block(own.first, 0, own.count, 3);
    auto sum = result.middleRows(own.first, own.count);
    sum = direct_velocity(table, targets, precision, {.origin = targets.row(0)}, sources);
    if (has_wall) {
      sum += direct_velocity(table, mirrored(targets), precision,
                             {.part = Kernel::image, .origin = targets.row(0)}, sources);
    }
  });
  return result;
}

device::Launcher gpu_launcher() {
#ifdef MLARM_CUDA
  if (const char* fault = device::gpu_fault())
    throw InputError("{}: there is no usable GPU ({})", device_option(), fault);
  return device::launch_on_gpu;
#else
  throw InputError("{}: {}", device_option(), without_cuda);
#endif
}

}  // namespace mlarm::space
