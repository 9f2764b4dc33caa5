#pragma once

#include "config/run_config.hpp"
#include "geometry/rounding.hpp"
#include "geometry/tracing.hpp"
#include "import/curve_file.hpp"
#include "import/outlines.hpp"
#include "support/error.hpp"

namespace mlarm {

/// Gives the rest of `input` to the reader that its first letter names: t for a text table, n for
/// .npy, b for .bin and y for a config. T and B read walls. Returns false on an InputError, the
/// only fault allowed.
inline bool is_readable(std::string_view input) {
  if (input.size() < 2) return false;
  const std::string_view bytes = input.substr(1);
  const CurveChoice choice{.walls = input[0] == 'B' || input[0] == 'T'};
  try {
    if (input[0] == 'y') {
      const RunConfig config(Section::parse(std::string(bytes), "/nonexistent/input"));
      return differing_keys(config.source.text(), config.source.text()).empty();
    }
    const auto parse = input[0] == 't' || input[0] == 'T' ? parse_text_curves
                       : input[0] == 'n'                  ? parse_npy_curves
                                                          : parse_ves2d_curves;
    for (const PointList& list : parse(bytes, "input", choice)) {
      if (pixel_size(closed_polygon(list, "input")))
        vesicle_outlines({list}, {"input"}, 32, choice);
      const Polygon polygon = simple_polygon(list, "input");
      if (!has_corners(polygon)) smooth_curve(polygon, 32, "input");
    }
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace mlarm
