#include "simulation/paper_limits.hpp"

#include <fmt/ranges.h>

#include "inference/operators/paper_operators.hpp"
#include "model/paper_labels.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

void check_paper_materials(const std::vector<Material>& materials, const std::string& model,
                           const Manifest& manifest) {
  for (std::size_t i = 0; i < materials.size(); ++i) {
    const Material& material = materials[i];
    if (manifest.covers(material.reduced_area) && !material.has_contrast()) continue;
    throw KeyError(
        "model", fmt::format("'{}' knows reduced_area {} and viscosity_contrast 1, but vesicle {} "
                             "has {:.4g} and {:.4g}. Use --set model=fast, or --set solver=split",
                             model, manifest.reduced_area, i + 1, material.reduced_area,
                             material.viscosity_contrast));
  }
}

/// The run's step, which must give every vesicle a τ that has an R-MLP.
double paper_step(const RunSettings& settings, const Suspension& suspension) {
  constexpr double usual_tau = 1e-4;
  const double step = settings.step.value_or(usual_tau * suspension.shortest_relaxation_time());
  for (std::size_t i = 0; i < suspension.materials.size(); ++i) {
    const double unit = suspension.materials[i].relaxation_time(suspension.viscosity);
    if (relaxation_network_for(step / unit)) continue;
    const double nearest = std::ranges::min(paper::relaxation_steps, {}, [&](double tau) {
      return std::abs(std::log(tau * unit / step));
    });
    throw KeyError(
        "time.step",
        fmt::format(
            "gives vesicle {} κΔt/(μL³) = {:.3g}, but the model '{}' knows only {}. Use --set "
            "time.step={:.6g}, or --set model=fast, which takes any step",
            i + 1, step / unit, settings.model, fmt::join(paper::relaxation_steps, ", "),
            nearest * unit));
  }
  return step;
}

}  // namespace

double checked_paper_step(const RunSettings& settings, const Suspension& suspension,
                          const Manifest& manifest) {
  check_paper_materials(suspension.materials, settings.model, manifest);
  if (settings.order.value_or(1) != 1) {
    throw KeyError("time.order",
                   "the paper's networks learn a first-order step. Use --set time.order=1, or "
                   "--set model=fast");
  }
  return paper_step(settings, suspension);
}

}  // namespace mlarm
