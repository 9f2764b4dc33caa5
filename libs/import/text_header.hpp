#pragma once

// Internal: this header may change in any release.

#include "import/text_lines.hpp"

namespace mlarm {

/// The columns that a header names.
struct NamedColumns {
  struct Pair {
    std::size_t x, y;
  };

  std::vector<Pair> pairs;       ///< several if the table has curves side by side
  std::vector<std::size_t> ids;  ///< those that may tell curves apart
  std::optional<std::size_t> z;
  std::size_t count = 0;  ///< of the table's columns
};

/// Whether the line names an x and a y.
bool is_header(const TextLine& line);

/// What such a line says about the table whose first row is `row`. Refuses a header that does not
/// fit that row, or that leaves in doubt which columns to take.
NamedColumns named_columns(const TextLine& header, const TextLine& row, const std::string& file);

}  // namespace mlarm
