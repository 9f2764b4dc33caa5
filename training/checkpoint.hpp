#pragma once

#include <ATen/ATen.h>

#include <chrono>

#include "training/fitting.hpp"

namespace mlarm {

/// Keeps the state of a fit between epochs, so that a killed job ends where an unbroken one would.
/// The file is a line with its format, the SHA-256 of the job's key and the data, and the raw data.
class FitCheckpoint {
 public:
  /// `tensors` lists the fit's tensors as they are at the time; `numbers` must outlive this object.
  FitCheckpoint(const FitOptions& options, std::function<std::vector<at::Tensor>()> tensors,
                std::span<double> numbers)
      : options_(options), tensors_(std::move(tensors)), numbers_(numbers) {}

  /// Overwrites the tensors and numbers, if there is a whole file from the same job.
  void load() const;

  /// Saves on the first call, and then every few seconds.
  void offer();

 private:
  const FitOptions& options_;
  std::function<std::vector<at::Tensor>()> tensors_;
  std::span<double> numbers_;
  std::optional<std::chrono::steady_clock::time_point> saved_at_;
};

}  // namespace mlarm
