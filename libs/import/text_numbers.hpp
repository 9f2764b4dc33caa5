#pragma once

// Internal: this header may change in any release.

#include "import/point_lists.hpp"
#include "import/text_lines.hpp"

namespace mlarm {

/// The value of a cell, with a decimal point or comma, and perhaps with marks between its
/// thousands. A cell such as 1,900 or 1.900 counts as 1.9. The result may be infinite or NaN.
std::optional<double> cell_number(std::string_view cell);

/// Reads the coordinates of one file. Whether 1,900 is 1.9 or 1900 shows only from its other
/// numbers, so such values are corrected at the end.
class CoordinateReader {
 public:
  CoordinateReader(const std::string& file, const CurveChoice& choice)
      : file_(file), choice_(choice) {}

  /// Appends the number in a cell to `values`. Refuses one that is not finite.
  void read(const TextLine& line, std::size_t column, std::vector<double>& values);

  /// Multiplies those of `values` whose mark has proved to part thousands. Refuses the file if it
  /// leaves that in doubt.
  void settle(std::vector<double>& values) const;

 private:
  /// What the file has shown about the point or the comma.
  struct Mark {
    bool is_decimal = false;  ///< in some number it can be nothing else
    bool parts_thousands = false;
    std::vector<std::size_t> doubtful = {};  ///< the values in which it could be either
    double largest_doubtful = 0;
    std::string first_doubtful = {};  ///< as "LINE: 'CELL'"
    bool is_quoted = false;           ///< there
    char separator = ' ';
  };

  bool parts_thousands(const Mark& mark, const Mark& other, CurveChoice::Decimal as_decimal) const;

  const std::string& file_;
  const CurveChoice& choice_;
  Mark point_;
  Mark comma_;
  bool has_hundreds_ = false;  ///< a number of three digits and no mark
};

}  // namespace mlarm
