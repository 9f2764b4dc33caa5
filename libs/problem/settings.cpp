#include "problem/settings.hpp"

#include "problem/accuracy.hpp"

namespace mlarm {

Suspension suspension_of(const Problem& problem, const RunSettings& settings) {
  Suspension result;
  result.viscosity = problem.viscosity;
  result.flow = problem.flow.flow;
  result.unsteady_flow = problem.flow.unsteady_flow;
  result.materials = problem.vesicles.materials;
  if (settings.tolerance) {
    const Accuracy accuracy(*settings.tolerance, problem);
    result.set_walls(discretised_walls(problem.flow, result.finest_spacing(accuracy.wall_points)),
                     accuracy.walls);
    return result;
  }
  const double spacing = result.finest_spacing(problem.vesicles.shapes[0].size());
  // A thousand times below the error of the sums, since long walls magnify it.
  const double sum_tolerance =
      settings.solver == Solver::implicit ? std::min(settings.gmres_tolerance, 1e-6) : 1e-4;
  result.set_walls(discretised_walls(problem.flow, spacing),
                   std::max(1e-3 * sum_tolerance, Walls::full_tolerance));
  return result;
}

}  // namespace mlarm
