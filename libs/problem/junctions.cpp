#include "problem/junctions.hpp"

#include <algorithm>

#include "geometry/measures.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

// Distances from an opening to a centroid, in perimeters.
constexpr double entry_depth = 0.6;
constexpr double exit_depth = 1.1;
constexpr double urgent_depth = 0.8;

}  // namespace

Junctions::Junctions(const FlowConfig& flow) {
  const std::vector<Barrier> walls = wall_barriers(flow);
  const auto clearance = [&](Complex z) {
    double least = std::numeric_limits<double>::infinity();
    for (const Barrier& wall : walls) least = std::min(least, wall.clearance(z).value);
    return least;
  };
  for (const Opening& opening : flow.walls[0].openings) {
    const Complex across = opening.to - opening.from;
    Mouth mouth{(opening.from + opening.to) / 2.0, imaginary_unit * across / magnitude(across),
                magnitude(across)};
    const Complex probe = mouth.inward * (mouth.width / 4);
    if (clearance(mouth.middle + probe) < clearance(mouth.middle - probe)) mouth.inward *= -1;
    mouth.straight = mouth.width / 2;
    while (std::abs(clearance(mouth.middle + mouth.straight * mouth.inward) / mouth.width - 0.5) <
           0.05)
      mouth.straight += mouth.width / 8;
    mouth.opening = std::size_t(&opening - flow.walls[0].openings.data());
    if (opening.flow_rate != 0) (opening.flow_rate > 0 ? inlets_ : outlets_).push_back(mouth);
  }
}

void Junctions::follow(const std::vector<Curve>& shapes, const Suspension& suspension,
                       History& history) const {
  const bool is_first = history.visits.empty();
  history.visits.resize(shapes.size());
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const Pose pose = pose_of(to_spectrum(shapes[i]));
    Visit& visit = history.visits[i];
    if (is_first) {  // one that starts beyond the inlets gets a place in the middle half of the
                     // nearest
      const auto distance = [&](const Mouth& mouth) {
        return magnitude(pose.center - mouth.middle);
      };
      const auto nearest = std::ranges::min_element(inlets_, {}, distance);
      visit.inlet = double(nearest - inlets_.begin());
      visit.across = nearest->width * std::remainder(double(i) * std::numbers::phi, 1) / 2;
    }
    const Mouth& inlet = inlets_[std::size_t(visit.inlet)];
    const Complex local = inlet.local(pose.center);
    // The junction is felt about a width upstream of it.
    const double end = std::max(inlet.straight - inlet.width,
                                (entry_depth + 0.5) * suspension.materials[i].perimeter);
    if (local.real() < 0 || local.real() > end || std::abs(local.imag()) > inlet.width / 2)
      continue;
    visit.across = local.imag();
    visit.tilt = pose.angle - std::arg(inlet.inward);
  }
}

std::optional<RigidMove> Junctions::place(std::size_t vesicle, const Mouth& outlet,
                                          const Mouth& inlet, bool urgent,
                                          const Suspension& suspension,
                                          const std::vector<Curve>& shapes,
                                          const History& history) const {
  constexpr double stride = 0.05;  // in perimeters
  constexpr int most_strides_downstream = 10;
  Visit visit = history.visits[vesicle];
  visit.across *= inlet.width / inlets_[std::size_t(visit.inlet)].width;
  const double length = suspension.materials[vesicle].perimeter;
  const double side = history.passages.size() % 2 == 0 ? 1 : -1;
  const Curve& shape = shapes[vesicle];
  const Pose pose = pose_of(to_spectrum(shape));
  const double bend = std::arg(-inlet.inward / outlet.inward);  // its front stays its front
  const double tilted =
      bend + std::remainder(std::arg(inlet.inward) + side * visit.tilt - pose.angle - bend, pi);
  const int most_strides_aside = urgent ? int(inlet.width / (stride * length)) : 1;
  for (int aside = 0; aside <= 2 * most_strides_aside; ++aside) {
    const double across =
        side * visit.across + (aside % 2 == 0 ? 1 : -1) * std::ceil(aside / 2.0) * stride * length;
    if (std::abs(across) > inlet.width / 2) continue;
    for (int downstream = 0; downstream <= most_strides_downstream; ++downstream) {
      const Complex center =
          inlet.middle +
          inlet.inward * Complex{(entry_depth + stride * downstream) * length, across};
      for (const double turn : {tilted, bend}) {
        const RigidMove move{
            center + (shape.mean() - pose.center) * std::polar(1.0, turn) - shape.mean(), turn};
        const double gap = suspension.finest_spacing(urgent ? 200 : 100);
        if (has_room(move.of(shape), vesicle, shapes, suspension, gap)) return move;
      }
    }
  }
  return {};
}

std::vector<RigidMove> Junctions::feed_back(const Suspension& suspension,
                                            const std::vector<Opening>& openings,
                                            std::vector<Curve>& shapes, History& history) const {
  std::vector<RigidMove> moves(shapes.size());
  std::vector<Mouth> mouths = outlets_;
  mouths.insert(mouths.end(), inlets_.begin(), inlets_.end());
  const auto inflow = [&](const Mouth& mouth) { return openings[mouth.opening].flow_rate; };
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    const double length = suspension.materials[i].perimeter;
    const auto outlet = std::ranges::find_if(mouths, [&](const Mouth& mouth) {
      const Complex local = mouth.local(shapes[i].mean());
      return inflow(mouth) < 0 && local.real() > 0 && local.real() < exit_depth * length &&
             std::abs(local.imag()) < 0.6 * mouth.width + 0.1 * length;
    });
    if (outlet == mouths.end()) continue;
    const bool urgent = outlet->local(shapes[i].mean()).real() < urgent_depth * length;
    const Mouth& own = inlets_[std::size_t(history.visits[i].inlet)];
    const Mouth& inlet = inflow(own) > 0 ? own : *std::ranges::max_element(mouths, {}, inflow);
    const std::optional<RigidMove> move =
        place(i, *outlet, inlet, urgent, suspension, shapes, history);
    if (!move && urgent) throw StepFailure(suspension.name_of(i) + " finds no room at the inlet");
    if (!move) continue;
    shapes[i] = move->of(shapes[i]);
    moves[i] = *move;
    history.add_passage(i, std::size_t(outlet - mouths.begin()));
  }
  return moves;
}

}  // namespace mlarm
