#pragma once

// Internal: this header may change in any release.

#include "import/point_lists.hpp"
#include "import/text_lines.hpp"

namespace mlarm {

/// The curves of a table in text, with its titles, header and comments. A line that holds numbers
/// is either read, or refused, or named to `choice` as passed over.
std::vector<PointList> read_text_table(TextLines lines, const std::string& file,
                                       const CurveChoice& choice);

}  // namespace mlarm
