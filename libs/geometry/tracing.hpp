#pragma once

// Internal: this header may change in any release.

#include <optional>

#include "geometry/polygon.hpp"

// Outlines that were traced along the pixels of an image. Their steps make them much longer than
// the curve that they follow, so they must be smoothed before a length is measured.

namespace mlarm {

/// The side of a pixel, if the points lie on a grid that is about as coarse as their steps. The
/// grid may have any size, offset and angle. Samples of a smooth curve have none.
std::optional<double> pixel_size(const Polygon& points);

/// Whether an outline on this grid has the small stairs of a traced curve, which a drawing on
/// squared paper lacks.
bool has_stairs(const Polygon& points, double pixel);

/// The outline without the places where it runs out and back along the same line, or round a small
/// loop. A tracer leaves those at single pixels that stick out.
Polygon without_spurs(const Polygon& points);

struct Smoothed {
  Curve curve;        ///< nearly equally spaced
  double wavelength;  ///< waves this long keep half their height; much longer ones keep all
  double rms_shift;   ///< from the outline
};

/// The outline without its waves below `wavelength`. Unlike a blur, this does not shrink it.
Smoothed smoothed(const Polygon& points, double wavelength);

/// A cell's traced outline, `smoothed` with the wavelength that suits its size in pixels.
Smoothed smoothed_cell(const Polygon& points, double pixel);

/// Whether the outline turns left and right by turns at many of its points, as noise makes it do.
bool zigzags(const Polygon& points);

}  // namespace mlarm
