#pragma once

// Internal: this header may change in any release.

#include "import/curve_breaks.hpp"

namespace mlarm {

/// Like the `curves_in_table` that takes a layout, with the rest of the choice and the places where
/// a text file's rows were interrupted.
std::vector<PointList> curves_in_table(const Eigen::MatrixXd& table, const std::string& file,
                                       const CurveChoice& choice,
                                       const std::vector<RowBreak>& breaks = {});

/// The curves of a table whose last two columns are x and y. Of the columns before them, those
/// whose values repeat are ids. One that is constant, or that numbers the points, is passed over.
std::vector<PointList> curves_in_rows(const Eigen::MatrixXd& table, const std::string& file,
                                      const CurveChoice& choice,
                                      const std::vector<RowBreak>& breaks);

/// Whether a column's values repeat enough to be the ids of curves.
bool could_be_ids(const Eigen::VectorXd& column);

}  // namespace mlarm
