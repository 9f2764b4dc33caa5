#pragma once

#include <vector>

namespace mlarm {

/// A number that changes with time. It is mean + amplitude·sin(2πt/period), plus a table if there
/// is one. The table is linear between its times, and constant before and after them. A time that
/// is given twice is a jump.
struct Signal {
  /// At a jump, the later value.
  double at(double time) const;

  /// From time 0.
  double integral(double time) const;

  /// The first of the table's times after `time`, or infinity.
  double next_corner(double time) const;

  bool jumps_at(double time) const;

  /// A value that shows the signal's usual size and direction. It is 0 only if the signal always
  /// is.
  double typical() const;

  /// Throws KeyError.
  void check() const;

  bool operator==(const Signal&) const = default;

  double mean = 0;
  double amplitude = 0;
  double period = 1;
  std::vector<double> times = {};
  std::vector<double> values = {};
};

}  // namespace mlarm
