#include "problem/settings.hpp"

#include "problem/accuracy.hpp"
#include "problem/force.hpp"

namespace mlarm {

Suspension suspension_of(const Problem& problem, const RunSettings& settings) {
  Suspension result;
  result.viscosity = problem.viscosity;
  result.flow = problem.flow.flow;
  result.unsteady_flow = problem.flow.unsteady_flow;
  result.materials = problem.vesicles.materials;
  result.populations = problem.vesicles.populations;
  result.add_particles(problem.particles);
  result.roughness = problem.roughness;
  const Complex extent = extent_of(problem.flow).value_or(Complex{1, 1});
  result.empty_length = std::min(extent.real(), extent.imag());
  if (settings.tolerance) {
    const Accuracy accuracy(*settings.tolerance, problem);
    set_boundaries(problem.flow, result.finest_spacing(accuracy.wall_points), accuracy.walls,
                   accuracy.wall_fineness, result, true);
    set_forces(problem.gravity, problem.adhesion, accuracy.tolerance, result);
    return result;
  }
  // A thousand times below the error of the sums, since long walls magnify it.
  const double sum_tolerance =
      settings.solver == Solver::implicit ? std::min(settings.gmres_tolerance, 1e-6) : 1e-4;
  set_boundaries(problem.flow, result.finest_spacing(problem.shape_points()),
                 std::max(1e-3 * sum_tolerance, Walls::full_tolerance), 1, result);
  return result;
}

}  // namespace mlarm
