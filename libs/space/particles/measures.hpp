#pragma once

// Internal: this header may change in any release.

#include "space/particles/body.hpp"
#include "space/surface/grid.hpp"

// What is measured on one particle. The shapes, and the results, are in the body's units.

namespace mlarm::space {

struct Energies {
  double elastic = 0;
  double bending = 0;
  double surface = 0;
};

Energies energies_of(const Body& body, const Series& shape);

/// At each point of a grid, a capsule's greater principal stretch less 1.
Eigen::VectorXd strains_of(const Series& shape, const Series& rest, const Grid& grid);

/// The greatest force for each unit of length with which a capsule's membrane is compressed.
double greatest_compression(const Body& body, const Series& shape, const Eigen::VectorXd& tension);

/// The least width of a shape between two wider places along its long axis, over the lesser of
/// those. It is 1 if there is no waist.
double waist_of(const Series& shape);

}  // namespace mlarm::space
