#pragma once

// Internal: this header may change in any release.

#include "loop/engine.hpp"
#include "space/stepping/stepper.hpp"

// What a run file holds beside its checkpoint. docs/formats.md describes it.

namespace mlarm::space {

inline constexpr const char* run_format = "mlarm 3D run";
inline constexpr std::int64_t run_format_version = 1;

/// The domain, the materials, the populations, and the shapes at the start and at rest. Beside
/// those, `start_degrees` and `start_series` keep the exact start of a fill, for resuming.
NamedArrays constant_arrays(const Problem& problem);

/// On the plain grid of `degree`, which no snapshot's own may exceed. If any frame of the run may
/// be refined, each must be `with_solved` shapes beside the surfaces.
NamedArrays frame_arrays(const Problem& problem, const std::vector<Snapshot>& snapshots,
                         double time, Index degree, bool with_solved);

/// The very series that a run file's particles began with, or none if it does not hold that many.
std::vector<Series> stored_starts(const Path& path, std::size_t count);

/// An array of a frame, on the grid of a higher degree.
Array widened_array(const Array& array, const Extent& extent);

/// The series of the fields in an array whose last extents are those of a plain grid, and 3.
std::vector<Series> series_in(const Array& array);

std::vector<double> material_row(const Material& material);
Material material_from(const double* row);
inline constexpr std::size_t material_columns = 9;

}  // namespace mlarm::space
