#pragma once

// Internal: this header may change in any release.

#include "space/particles/membrane_law.hpp"
#include "space/surface/weak_form.hpp"

namespace mlarm::space {

/// What a membrane responds to, or a change of that. See `given` for the fields; a law that has no
/// use for one ignores it.
struct MembraneState {
  Series shape, velocity, slip;
  Eigen::VectorXd tension;
  double pressure = 0;
};

/// Series of the fields that are `found`, or their changes.
struct MembraneResponse {
  Series force, slide;
  Eigen::VectorXd constraint;  ///< of the tension's degree
  double volume = 0;
  double area = 0;
};

/// The response of a whole membrane in one state, and its derivatives there.
class Membrane {
 public:
  /// The surface must lie at the origin. `rest` is empty unless the law is elastic.
  Membrane(const MembraneLaw& law, const Series& rest, Index degree, Vector weight);

  MembraneResponse respond(const MembraneState& state);

  // These two are at the last state that it has responded to.
  MembraneResponse differentiate(const MembraneState& change) const;

  /// Some fields that vary together: each unit of a column changes those slots by these factors.
  struct Variation {
    SeriesBlock columns;
    std::vector<std::pair<Slots, double>> changes;
  };
  template <typename Real>
  struct Destination {
    Slots slots;
    SeriesBlock rows;
    Dense<Real>* matrix = nullptr;
    double factor = 1;
    bool is_symmetric = false;
  };
  /// Adds the derivatives of some of the `found` fields to matrices.
  template <typename Real>
  void add_derivatives(const Variation& by, const std::vector<Destination<Real>>& of) const;

 private:
  void synthesise(const Grid::Patch& patch, const MembraneState& state, double* values) const;
  /// `changes` has a row for each meridian, or with a stride of 0 one for all.
  void differentiate_points(std::size_t patch, Rows<const double> changes, double pressure,
                            double* results) const;
  template <typename Work>
  MembraneResponse integrated(const Work& work) const;

  MembraneLaw law_;
  const Grid& grid_;
  Vector weight_;
  double pressure_ = 0;
  std::vector<Buffer<double>> rest_;    ///< for each patch: [meridian][as a RestPoint][ring]
  std::vector<Buffer<double>> values_;  ///< for each patch: [meridian][slot][ring]
};

}  // namespace mlarm::space
