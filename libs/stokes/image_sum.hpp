#pragma once

// Internal: this header may change in any release.

#include "stokes/image_tables.hpp"
#include "stokes/interaction_sum.hpp"

namespace mlarm {

/// The flow that all periodic images of some dipoles induce, without that of the dipoles
/// themselves. It agrees with `PeriodicKernel`.
///
/// Sources and targets are sorted into a coarse grid of boxes. The images of boxes that come near
/// to a target go through an ordinary interaction sum. All others act by series, from box to box.
class ImageSum {
 public:
  /// The points should lie in the lattice's cell, or close to it. Boxes that are `separation`
  /// sides apart act by series. With 2 the error at a box's corner exceeds the tolerance, but the
  /// dipoles of closed curves largely cancel there. With 3 it holds for any dipoles.
  void plan(const Lattice& lattice, const Eigen::ArrayXcd& sources, const Eigen::ArrayXcd& targets,
            double tolerance, double separation = 2);

  /// `sum` has this `tolerance`, which may be looser than the planned one.
  void add(const Dipoles& sources, const InteractionSum& sum, double tolerance,
           VectorField& velocity);

 private:
  struct Box {
    std::pair<Index, Index> place;
    Complex center;
    std::vector<Index> members;
    std::vector<Complex> offsets;  ///< of the members from the centre, in box sides
  };

  std::vector<Box> sorted(const Eigen::ArrayXcd& points) const;
  void choose_near_images(const Eigen::ArrayXcd& sources, const Eigen::ArrayXcd& targets);
  void add_series(const Dipoles& sources, Index terms, VectorField& velocity) const;
  void add_background(const Dipoles& sources, VectorField& velocity) const;

  Lattice lattice_;
  double side_ = 0;
  ImageTables images_;
  std::vector<Box> source_boxes_;
  std::vector<Box> target_boxes_;
  std::vector<ImageTables::Table> tables_;  ///< for each target box, those of all source boxes
  std::vector<double> term_shares_;         ///< and the share of its terms that each needs
  std::vector<Index> near_sources_;
  std::vector<Index> near_targets_;
  Dipoles near_dipoles_;
  Eigen::ArrayXcd near_points_;
  VectorField near_velocity_;
};

}  // namespace mlarm
