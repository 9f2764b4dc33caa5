#include "inference/networks/dense_kernel.hpp"

#include "support/highway_targets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "inference/networks/dense_kernel.cpp"
#include <hwy/foreach_target.h>  // compiles this file once for each instruction set

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace mlarm::simd::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Floats = hn::CappedTag<float, 16>;
constexpr std::size_t lanes = hn::MaxLanes(Floats{});

HWY_INLINE void finish(const PackedLayer& layer, hn::Vec<Floats> sum, float* out) {
  const Floats d;
  if (layer.finish == Finish::leaky_relu) sum = hn::Max(sum, sum * hn::Set(d, layer.slope));
  if (layer.finish == Finish::accumulate) sum += hn::LoadU(d, out);
  hn::StoreU(sum, d, out);
}

/// `Rows` samples by two vectors of outputs. Six rows fill the 16 registers of AVX2.
template <std::size_t Rows>
HWY_INLINE void tile(const PackedLayer& layer, const float* panel, const float* in,
                     std::size_t in_stride, float* out) {
  const Floats d;
  hn::Vec<Floats> left[Rows];  // GCC cannot construct a std::array of NEON vectors
  hn::Vec<Floats> right[Rows];
#pragma GCC unroll 6
  for (std::size_t r = 0; r < Rows; ++r) {
    left[r] = hn::LoadU(d, panel);
    right[r] = hn::LoadU(d, panel + lanes);
  }
#pragma GCC unroll 4
  for (std::size_t k = 0; k < layer.inputs; ++k) {
    panel += 2 * lanes;
    const auto left_weight = hn::LoadU(d, panel);
    const auto right_weight = hn::LoadU(d, panel + lanes);
#pragma GCC unroll 6
    for (std::size_t r = 0; r < Rows; ++r) {
      const auto x = hn::Set(d, in[r * in_stride + k]);
      left[r] = hn::MulAdd(x, left_weight, left[r]);
      right[r] = hn::MulAdd(x, right_weight, right[r]);
    }
  }
#pragma GCC unroll 6
  for (std::size_t r = 0; r < Rows; ++r) {
    finish(layer, left[r], out + r * layer.outputs);
    finish(layer, right[r], out + r * layer.outputs + lanes);
  }
}

/// All `rows`, in tiles of `Rows` and then one lower tile.
template <std::size_t Rows>
HWY_INLINE void tiles(const PackedLayer& layer, const float* panel, const float* in,
                      std::size_t in_stride, std::size_t rows, float* out) {
  for (; rows >= Rows; rows -= Rows, in += Rows * in_stride, out += Rows * layer.outputs) {
    tile<Rows>(layer, panel, in, in_stride, out);
  }
  if constexpr (Rows > 1) tiles<Rows - 1>(layer, panel, in, in_stride, rows, out);
}

void apply_layer(const PackedLayer& layer, const float* in, std::size_t in_stride, std::size_t rows,
                 float* out) {
  for (std::size_t first = 0; first < layer.outputs; first += 2 * lanes) {
    tiles<6>(layer, layer.panels + first * (layer.inputs + 1), in, in_stride, rows, out + first);
  }
  if (layer.finish != Finish::silu) return;
  const Floats d;
  const auto largest_exponent = hn::Set(d, 80.0F);  // keeps exp finite in single precision
  for (float* value = out; value < out + rows * layer.outputs; value += lanes) {
    const auto x = hn::LoadU(d, value);
    hn::StoreU(x / (hn::Set(d, 1.0F) + hn::Exp(d, hn::Min(hn::Neg(x), largest_exponent))), d,
               value);
  }
}

std::size_t width_of_panel() { return 2 * lanes; }

}  // namespace mlarm::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mlarm::simd {

HWY_EXPORT(apply_layer);
HWY_EXPORT(width_of_panel);

std::size_t panel_width() { return HWY_DYNAMIC_DISPATCH(width_of_panel)(); }

void dense_layer(const PackedLayer& layer, const float* in, std::size_t in_stride, std::size_t rows,
                 float* out) {
  HWY_DYNAMIC_DISPATCH(apply_layer)(layer, in, in_stride, rows, out);
}

}  // namespace mlarm::simd
#endif
