#include "particle/block.hpp"

#include "geometry/measures.hpp"

namespace mlarm {

double neck_of(const Curve& curve) {
  constexpr double folded = 0.3;  // the most that a neck's chord is of its arc
  const Index points = curve.size();
  const double step = spacing(curve);
  double least = std::numeric_limits<double>::infinity();
  for (Index i = 0; i < points; ++i) {
    for (Index apart = 2; apart <= points / 2; ++apart) {
      const double chord = magnitude(curve[(i + apart) % points] - curve[i]);
      if (chord < folded * step * double(apart)) least = std::min(least, chord);
    }
  }
  return least;
}

}  // namespace mlarm
