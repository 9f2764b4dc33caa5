#pragma once

// Internal: this header may change in any release.

#include "model/manifest.hpp"

// The networks of a `surface` model, which together give the heights of a refinement.
//
// Each point of a surface carries some numbers, at first the principal components of its features.
// A stage is a perceptron that acts on each point alone. It changes the carried numbers, and gives
// some more, which are spread over the surface: each degree of their series is multiplied by a
// factor that the filter network gives. The next stage sees both. The spread numbers of the last
// stage add up to the heights. No part of this depends on how the labels are turned.

namespace mlarm::surface {

inline constexpr Index stages = 4;
inline constexpr Index carried = 32;
inline constexpr Index spread = 16;
inline constexpr Index hidden = 64;

constexpr Index stage_inputs(Index stage) { return carried + (stage == 0 ? 0 : spread); }
constexpr Index stage_outputs(Index stage) { return spread + (stage + 1 == stages ? 0 : carried); }

/// Of the stages, and then of the filter network.
std::vector<std::string> network_names();

/// The filter network's inputs for a surface of this degree, with a row for each degree up to
/// `highest`. Its outputs are the factors of each stage in turn.
Rows filter_inputs(Index degree, Index highest);
inline constexpr Index filter_input_count = 6;

/// It takes the features of a point to their principal components, each of unit deviation.
Linear whitening(const PcaBasis& basis, const std::vector<double>& deviations);

/// The greatest root mean square of such a component over the points of a surface.
double novelty(const Rows& whitened);

}  // namespace mlarm::surface
