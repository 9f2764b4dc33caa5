#pragma once

// Internal: this header may change in any release.

#include "import/point_lists.hpp"

namespace mlarm {

/// A place between two rows of a table where the file hints that a new curve may begin.
struct RowBreak {
  std::size_t row = 0;     ///< the first one below it
  int line = 0;            ///< in a text file, or 0
  std::string title = {};  ///< text that stands there; it is a fault unless a curve does begin
  int blank_lines = 0;
  bool has_comment = false;
};

/// The curves of a list that has no ids. A new one begins where the last has closed, and where a
/// break or a long jump is not better taken as part of one curve. `choice` is told the outcome.
std::vector<PointList> split_into_curves(const PointList& points, std::vector<RowBreak> breaks,
                                         const std::string& file, const CurveChoice& choice);

/// Throws the InputError for a title that stands within a curve.
[[noreturn]] void refuse_title(const RowBreak& place, const std::string& file);

}  // namespace mlarm
