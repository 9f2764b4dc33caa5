#pragma once

// Internal: this header may change in any release.

#include "space/surface/harmonics.hpp"

// Any rotation of the labels is made of rotations about z, which only mix the cosine and sine of
// one m, and of a fixed exchange of y with z, which mixes the terms of one degree.

namespace mlarm::space {

/// That exchange, for the 2l + 1 terms of one degree, each of which is a row of `width` numbers in
/// whole cache lines. It is its own inverse and its own transpose.
template <typename Real>
void exchange_axes(Index l, Index width, const Real* terms, Real* result);

/// The series of ω ↦ f(rotation·ω).
Fields relabelled(const Fields& series, const Tensor& rotation);

/// The rotation that is nearest to a matrix.
Tensor nearest_rotation(const Tensor& matrix);

/// The shape, with its labels turned to agree best with those of `model`.
Series labelled_like(const Series& shape, const Series& model);

}  // namespace mlarm::space
