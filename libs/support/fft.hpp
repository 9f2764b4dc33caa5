#pragma once

// Internal: this header may change in any release.

#include <complex>
#include <span>

namespace mlarm {

enum class Toward { spectrum, values };

/// FFTW's transform, without a factor. The two arrays must differ, and be aligned to 16 bytes.
void fft(Toward toward, std::span<const std::complex<double>> from,
         std::span<std::complex<double>> to);

/// The least even size from `size` on that has no prime factor above 5.
std::ptrdiff_t quick_fft_size(std::ptrdiff_t size);

}  // namespace mlarm
