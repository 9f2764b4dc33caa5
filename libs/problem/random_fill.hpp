#pragma once

#include "problem/problem.hpp"

namespace mlarm {

/// Ellipses at random places in the fluid. Set either `count` or `area_fraction`.
struct RandomFill {
  struct Population {
    double share = 1;  ///< of the vesicles, by number; the shares need not add up to 1
    Material material = {};
  };

  std::optional<std::int64_t> count = {};
  std::optional<double> area_fraction = {};  ///< the share of the fluid that they cover
  std::uint64_t seed = 1;
  Material material = {};
  std::vector<Population> populations = {};  ///< if there are any, they replace `material`
  /// The lower and upper corners of the region to fill. Without walls it is required.
  std::optional<std::pair<Complex, Complex>> box = {};
  /// Hears what share of the longest search has been done. Most searches end much sooner.
  std::function<void(double)> report = [](double /*done*/) {};
};

/// How many vesicles a fill asks for. Throws KeyError if its values are wrong.
std::size_t fill_count(const RandomFill& fill, const FlowConfig& flow);

/// How many of `count` vesicles each of the fill's populations gets. It is its share to within one.
std::vector<std::size_t> population_sizes(const RandomFill& fill, std::size_t count);

/// Adds the fill's vesicles around those that are there already, population by population. Set the
/// problem's flow first. Throws KeyError if they do not fit.
void add_fill(Problem& problem, const RandomFill& fill);

/// Copies of `model`, at random places around the particles that are there already. The fill's
/// materials are not used.
std::vector<Particle> random_copies(const Problem& problem, RandomFill fill, const Particle& model);

/// `fill.count` random points in the fluid outside the particles, at least a thousandth of the box
/// from any wall.
Eigen::ArrayXcd random_tracers(const Problem& problem, const RandomFill& fill);

}  // namespace mlarm
