#pragma once

#include <memory>
#include <optional>
#include <string>

#include "stokes/device_kernel.hpp"
#include "stokes/interaction_sum.hpp"

namespace mlarm {

/// Why the CUDA kernels cannot run here, if they cannot.
std::optional<std::string> cuda_obstacle();

/// Throws InputError with that reason.
void require_cuda();

/// Every pair, on a GPU, with one transfer each way.
class CudaSum final : public InPlaceSum {
 public:
  /// Throws InputError without a usable GPU.
  explicit CudaSum(Precision precision);

  /// With `device::launch_on_host`, the CPU runs the same arithmetic on the same data.
  CudaSum(Precision precision, device::Launcher launcher)
      : precision_(precision), launch_(launcher) {}

  void velocity_into(const Dipoles& sources, const Eigen::ArrayXcd& targets, Index body_points,
                     VectorField& velocity) const override;

 private:
  Precision precision_;
  device::Launcher launch_ = nullptr;
};

/// The sum that meets a tolerance: on the GPU if `cuda`, and otherwise an `AutomaticSum`.
std::unique_ptr<InteractionSum> sum_for(double tolerance, bool cuda);

}  // namespace mlarm
