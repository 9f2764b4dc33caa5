#include "training/checkpoint.hpp"

#include <c10/core/GradMode.h>
#include <fmt/format.h>

#include <cstring>

namespace mlarm {
namespace {

std::string checkpoint_header(const FitOptions& options, const std::string& data) {
  return fmt::format("mlarm training checkpoint 1\n{}\n", sha256(options.job_key + data));
}

}  // namespace

void FitCheckpoint::load() const {
  if (options_.checkpoint.empty() || !std::filesystem::exists(options_.checkpoint)) return;
  const std::vector<at::Tensor> tensors = tensors_();
  std::size_t size = numbers_.size_bytes();
  for (const at::Tensor& tensor : tensors) size += tensor.nbytes();
  const std::string bytes = read_bytes(options_.checkpoint);
  if (bytes.size() < size) return;
  const std::string data = bytes.substr(bytes.size() - size);
  if (bytes != checkpoint_header(options_, data) + data) return;
  std::memcpy(numbers_.data(), data.data(), numbers_.size_bytes());
  const char* next = data.data() + numbers_.size_bytes();
  const c10::AutoGradMode no_gradients(false);
  for (const at::Tensor& tensor : tensors) {
    const at::Tensor stored = at::empty(tensor.sizes(), at::kFloat);
    std::memcpy(stored.data_ptr(), next, stored.nbytes());
    next += stored.nbytes();
    tensor.copy_(stored);
  }
  fmt::print("resuming from {}\n", options_.checkpoint.string());
}

void FitCheckpoint::offer() {
  constexpr std::chrono::seconds interval(5);
  const auto now = std::chrono::steady_clock::now();
  if (options_.checkpoint.empty() || (saved_at_ && now - *saved_at_ < interval)) return;
  std::string data(reinterpret_cast<const char*>(numbers_.data()), numbers_.size_bytes());
  for (const at::Tensor& tensor : tensors_()) {
    const at::Tensor plain = tensor.detach().to(at::kCPU).contiguous();
    data.append(static_cast<const char*>(plain.data_ptr()), plain.nbytes());
  }
  write_text(options_.checkpoint, checkpoint_header(options_, data) + data);
  saved_at_ = now;
}

}  // namespace mlarm
