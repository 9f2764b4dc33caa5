#pragma once

// Internal: this header may change in any release.

#include "problem/scheme.hpp"
#include "problem/settings.hpp"

// The rules that a problem and its settings must keep, however they were made. Each check throws a
// KeyError. The reader of configs calls the parts one by one, so that it can name the right line.

namespace mlarm {

inline constexpr double least_reduced_area = 0.3;
inline constexpr double most_reduced_area = 0.999;  // a circle's tension is not determined

/// All of the checks below.
void check_run(const Problem& problem, const RunSettings& settings,
               Scheme scheme = Scheme::error_control);

void check_viscosity(double viscosity);
void check_roughness(double roughness);

/// For vesicles of `points` points.
void check_settings(const RunSettings& settings, Index points);

/// Refuses so many vesicles if they cannot fit in memory. The estimate is a lower bound, so a run
/// that would fit is never refused.
void check_memory(Scheme scheme, std::size_t vesicles, Index points);

// The keys of the next four are relative to a vesicle, to an opening, and to `flow`.

void check_material(const Material& material);
void check_points(Index points);
void check_opening(const Opening& opening, const Curve& wall);

/// Everything but the walls' own shapes, places and openings.
void check_flow(const FlowConfig& flow);

/// The places of the walls of a periodic domain, and what drives it.
void check_periodic(const FlowConfig& flow);

/// A wall or a vesicle that is in a wrong place.
struct Misplaced {
  std::size_t index;
  std::string cause;
};

/// The first wall that is outside the enclosing one or overlaps another. `name_of` gives the name
/// of a wall from its index.
std::optional<Misplaced> find_misplaced_wall(
    const std::vector<WallShape>& walls, const std::function<std::string(std::size_t)>& name_of);

/// The first particle that is not in the fluid or overlaps another. The last shapes are those of
/// the `others`.
std::optional<Misplaced> find_misplaced_vesicle(const std::vector<Curve>& shapes,
                                                const FlowConfig& flow,
                                                const std::vector<Particle>& others = {});

/// The other particles, the tracers and the forces of a problem, but not the particles' places.
void check_additions(const Problem& problem);

/// The words for what a problem has that only error control can serve, if it has any.
std::optional<std::string> needs_error_control(const Problem& problem);

}  // namespace mlarm
