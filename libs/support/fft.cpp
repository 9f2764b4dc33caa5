#include "support/fft.hpp"

#include <fftw3.h>

#include <vector>

#include "support/memo.hpp"

namespace mlarm {
namespace {

fftw_complex* as_fftw(std::span<const std::complex<double>> values) {
  // Out-of-place complex transforms leave their input alone; FFTW's signature lacks the const.
  return reinterpret_cast<fftw_complex*>(const_cast<std::complex<double>*>(values.data()));
}

/// Estimated plans, because measured ones change the rounding from run to run.
struct Plans {
  explicit Plans(std::ptrdiff_t size) {
    const std::vector<std::complex<double>> in(size);
    const std::vector<std::complex<double>> out(size);
    forward = fftw_plan_dft_1d(int(size), as_fftw(in), as_fftw(out), FFTW_FORWARD, FFTW_ESTIMATE);
    backward = fftw_plan_dft_1d(int(size), as_fftw(in), as_fftw(out), FFTW_BACKWARD, FFTW_ESTIMATE);
  }
  Plans(const Plans&) = delete;
  Plans& operator=(const Plans&) = delete;
  ~Plans() {
    fftw_destroy_plan(forward);
    fftw_destroy_plan(backward);
  }

  fftw_plan forward;
  fftw_plan backward;
};

}  // namespace

void fft(Toward toward, std::span<const std::complex<double>> from,
         std::span<std::complex<double>> to) {
  const auto& plans = table_for_size<Plans>(std::ssize(from));
  fftw_execute_dft(toward == Toward::spectrum ? plans.forward : plans.backward, as_fftw(from),
                   as_fftw(to));
}

std::ptrdiff_t quick_fft_size(std::ptrdiff_t size) {
  for (size = std::max<std::ptrdiff_t>(2, size + size % 2);; size += 2) {
    std::ptrdiff_t rest = size;
    for (const int prime : {2, 3, 5}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return size;
  }
}

}  // namespace mlarm
