#include "stokes/cuda_sum.hpp"

#include "stokes/multipole_sum.hpp"
#include "stokes/simd_kernels.hpp"
#include "support/error.hpp"
#include "support/gpu_choice.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

template <typename Real>
void pack_for_device(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                     const device::Layout& layout, void* block) {
  auto* origins = static_cast<device::Point*>(block);
  device::Point* points = origins + layout.tiles();
  auto* dipoles = reinterpret_cast<device::Dipole<Real>*>(points + layout.targets);
  for (const Complex target : targets) *points++ = {target.real(), target.imag()};
  parallel_blocks(layout.sources, device::tile_size, [&](Index first, Index size) {
    const Complex origin = sources.position[first];
    origins[first / device::tile_size] = {origin.real(), origin.imag()};
    for (Index j = first; j < first + size; ++j) {
      const auto d =
          simd::Dipole<Real>::of(sources.position[j] - origin, sources.a[j], sources.b[j]);
      dipoles[j] = {d.x, d.y, d.ax, d.ay, d.level, d.spin};
    }
  });
}

}  // namespace

void device::launch_on_host(const Layout& layout, const void* block, Point* velocity) {
  parallel_for(layout.targets, [&](std::int64_t target) {
    velocity[target] = layout.single ? velocity_at(layout.at<float>(block), target)
                                     : velocity_at(layout.at<double>(block), target);
  });
}

std::optional<std::string> cuda_obstacle() {
#ifdef MLARM_CUDA
  const char* fault = device::gpu_fault();
  if (fault == nullptr) return {};
  return fmt::format("there is no usable GPU ({})", fault);
#else
  return without_cuda;
#endif
}

void require_cuda() {
  if (const auto reason = cuda_obstacle()) throw InputError("{}: {}", device_option(), *reason);
}

CudaSum::CudaSum(Precision precision) : precision_(precision) {
  require_cuda();
#ifdef MLARM_CUDA
  launch_ = device::launch_on_gpu;
#endif
}

void CudaSum::velocity_into(const Dipoles& sources, const Eigen::ArrayXcd& targets,
                            Index body_points, VectorField& velocity) const {
  velocity.setZero(targets.size());
  if (targets.size() == 0) return;
  const device::Layout layout{sources.position.size(), targets.size(), body_points,
                              precision_ == Precision::float32};
  const Scratch<std::byte> block(layout.bytes());
  (layout.single ? pack_for_device<float> : pack_for_device<double>)(sources, targets, layout,
                                                                     block.data());
  launch_(layout, block.data(), reinterpret_cast<device::Point*>(velocity.data()));
}

std::unique_ptr<InteractionSum> sum_for(double tolerance, bool cuda) {
  if (cuda) return std::make_unique<CudaSum>(precision_for(tolerance));
  return std::make_unique<AutomaticSum>(tolerance);
}

}  // namespace mlarm
