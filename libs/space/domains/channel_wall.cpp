#include "space/domains/channel_wall.hpp"

#include <Eigen/Cholesky>

#include "support/fft.hpp"
#include "support/parallel.hpp"
#include "support/profile.hpp"
#include "support/scratch.hpp"

namespace mlarm::space {
namespace {

using Complex = std::complex<double>;

/// In spacings. Between the points, a row of forces at the depth d errs by about exp(−2πd).
double depth_for(double error) { return 0.7 - std::log(error) / (2 * pi); }

/// The wall leaks between its points, and over a long period the leaks add up.
double leak_for(const Domain& channel, double error) {
  return std::max(
      1e-11, error / (1 + std::pow(channel.size.x() / channel.size.tail<2>().minCoeff() / 8, 2)));
}

/// Quadrants 1 and 3 are mirrored in y, and 2 and 3 in z.
Vector mirror_of(Index quadrant) {
  return {1, quadrant % 2 == 0 ? 1.0 : -1.0, quadrant < 2 ? 1.0 : -1.0};
}

/// What a field of one symmetry has in a quadrant, for each component that it has in the first.
Vector signs_of(Index symmetry, Index quadrant) {
  return mirror_of(symmetry & quadrant).prod() * mirror_of(quadrant);
}

/// The transform along x of each column, whose rows are the rings. Components along x are divided
/// by i, which makes the equations real.
Eigen::MatrixXcd waves_of(const Eigen::Ref<const Fields>& values) {
  const Index rings = values.rows();
  Eigen::MatrixXcd waves(values.cols(), rings / 2 + 1);
  parallel_for(values.cols(), [&](Index column) {
    const Scratch<Complex> lines(2 * rings);
    for (Index ring = 0; ring < rings; ++ring) lines[ring] = values(ring, column);
    fft(Toward::spectrum, lines.first(rings), lines.last(rings));
    for (Index k = 0; k < waves.cols(); ++k)
      waves(column, k) = lines[rings + k] * (column % 3 == 0 ? Complex(0, -1) : 1);
  });
  return waves;
}

Points values_of(const Eigen::MatrixXcd& waves, Index rings) {
  Points values(rings * waves.rows() / 3, 3);
  parallel_for(waves.rows(), [&](Index column) {
    const Scratch<Complex> lines(2 * rings);
    for (Index k = 0; k < waves.cols(); ++k) {
      lines[k] = waves(column, k) * (column % 3 == 0 ? Complex(0, 1) : 1) / double(rings);
      lines[(rings - k) % rings] = conj(lines[k]);
    }
    fft(Toward::values, lines.first(rings), lines.last(rings));
    for (Index ring = 0; ring < rings; ++ring)
      values.data()[ring * waves.rows() + column] = lines[rings + ring].real();
  });
  return values;
}

/// A quadratic form of the forces on a quadrant, which is about 1 for the shortest wave, and falls
/// with the twelfth power of the wavelength. Along x they make so many `turns` in a spacing.
Eigen::MatrixXd shortness_of(Index count, Index symmetry, double turns) {
  Eigen::MatrixXd form = Eigen::MatrixXd::Zero(3 * count, 3 * count);
  for (Index a = 0; a < 3; ++a) {
    Eigen::MatrixXd second =
        Eigen::MatrixXd::Identity(count, count) * (0.5 + std::pow(std::sin(pi * turns), 2));
    second.diagonal(1).setConstant(-0.25);
    second.diagonal(-1).setConstant(-0.25);
    second(0, 0) -= signs_of(symmetry, 2)[a] / 4;
    second(count - 1, count - 1) -= signs_of(symmetry, 1)[a] / 4;
    const Eigen::MatrixXd cube = second * second * second;
    const auto own = Eigen::seqN(a, count, 3);
    form(own, own) = cube * cube;
  }
  return form;
}

Points repeated(const std::vector<Vector>& quarter, Index rings, double length) {
  Points all(4 * rings * std::ssize(quarter), 3);
  for (Index row = 0, k = 0; k < 4 * rings; ++k) {
    const Index ring = k / 4;
    for (const Vector& point : quarter) {
      all.row(row++) = point.cwiseProduct(mirror_of(k % 4)) +
                       Vector(length * double(ring) / double(rings), 0, 0);
    }
  }
  return all;
}

}  // namespace

/// The short waves of a surface's flow fade across the gap, and it has none that its own grid
/// lacks.
double wall_spacing_for(const Domain& channel, const std::vector<Series>& shapes, double error) {
  return std::ranges::min(parallel_map(shapes.size(), [&](std::size_t i) {
    const Samples samples(shapes[i], Grid::plain(degree_of(shapes[i])));
    double gap = std::numeric_limits<double>::infinity();
    for (const auto& point : samples.position.rowwise())
      gap = std::min(gap, channel.distance(point));
    return 3 * std::max(gap, 0.0) / -std::log(error) + 0.45 * samples.spacing;
  }));
}

/// The first quadrant of a ring, from the y axis to the z axis.
struct ChannelWall::Section {
  Section(const Domain& channel, double wanted, double error) {
    const Vector half = channel.size / 2;
    // A coarser wall would not save much, and its forces would lie far out.
    spacing = std::min(wanted, 0.3 * half.tail<2>().minCoeff());
    rings = quick_fft_size(Index(std::ceil(channel.size.x() / spacing)));
    depth = depth_for(error) * spacing;
    const auto add_along = [&](double length, const auto& add) {
      const double count = std::ceil(length / spacing);
      for (Index k = 0; k < Index(count); ++k) add((double(k) + 0.5) / count);
    };
    const auto outward = [](double share) {
      return Vector(0, std::cos(share * pi / 2), std::sin(share * pi / 2));
    };
    if (channel.kind == Domain::tube) {
      depth = half.y() * std::expm1(depth / half.y());  // the forces are farther apart out there
      add_along(half.y() * pi / 2, [&](double share) {
        points.emplace_back(half.y() * outward(share));
        sources.emplace_back((half.y() + depth) * outward(share));
      });
      return;
    }
    const auto add_side = [&](const Vector& from, const Vector& to, const Vector& normal) {
      add_along((to - from).norm(), [&](double share) {
        points.emplace_back(from + share * (to - from));
        sources.emplace_back(points.back() + depth * normal);
      });
    };
    const Vector corner(0, half.y(), half.z());
    add_side({0, half.y(), 0}, corner, Vector::UnitY());
    points.push_back(corner);
    sources.emplace_back(corner + depth * outward(0.5));
    add_side(corner, {0, 0, half.z()}, Vector::UnitZ());
  }

  Index rings = 0;
  double spacing = 0;
  double depth = 0;
  std::vector<Vector> points, sources;
};

double ChannelWall::memory_for(const Domain& channel, double spacing, double error) {
  // The section itself would be too large to build.
  if (channel.size.maxCoeff() > 1e6 * spacing)
    return std::pow(channel.size.maxCoeff() / spacing, 3);
  const Section section(channel, spacing, leak_for(channel, error));
  const double unknowns = 3 * double(section.points.size());
  return double(section.rings) * unknowns * (16 * unknowns + 1500);
}

ChannelWall::ChannelWall(const Domain& channel, double spacing, double error)
    : grid_error_(std::sqrt(error * leak_for(channel, error))) {
  const InPhase phase(Phase::walls);
  const Section section(channel, spacing, leak_for(channel, error));
  rings_ = section.rings;
  const double margin = 2 * section.depth + section.spacing;
  lattice_ = Lattice::of_box(channel.size + Vector(0, margin, margin));
  points_ = repeated(section.points, rings_, channel.size.x());
  sources_ = repeated(section.sources, rings_, channel.size.x());
  invert(section, leak_for(channel, error));
  against_stream_ = forces_for(Eigen::RowVector3d::UnitX().replicate(points_.rows(), 1));
}

void ChannelWall::invert(const Section& section, double error) {
  const Index count = std::ssize(section.points);
  const Index waves = rings_ / 2 + 1;
  const double cutoff = 10 * section.spacing;
  const EwaldGrid grid(lattice_, cutoff, std::max(1e-2 * error, 1e-11));
  std::array<PointSources, 3> forces;
  std::array<EwaldGrid::Field, 3> flows;
  for (Index b = 0; b < 3; ++b) {
    forces[b] = Eigen::RowVectorXd::Unit(without_stress, 3 + b);
    flows[b] = grid.flow_of(forces[b], grid.stencils(Points::Zero(1, 3)));
  }
  inverses_.assign(4 * waves, Eigen::MatrixXd::Zero(3 * count, 3 * count));
  parallel_for(count, [&](Index j) {
    const Points arms = points_.rowwise() - section.sources[j].transpose();
    const EwaldGrid::Stencils stencils = grid.stencils(arms);
    const auto near = PointBins(arms, lattice_, cutoff).within(cutoff, Vector::Zero());
    Points images(near.size(), 3);
    for (Index k = 0; k < images.rows(); ++k)
      images.row(k) = arms.row(near[k].point) + near[k].shift.transpose();
    for (Index b = 0; b < 3; ++b) {
      Points flow = grid.velocity(flows[b], stencils);
      const Points rest =
          direct_velocity(forces[b], images, Precision::float64, grid.kernel(Kernel::short_range));
      for (Index k = 0; k < rest.rows(); ++k) flow.row(near[k].point) += rest.row(k);
      const Eigen::MatrixXd column =
          (waves_of(Fields::Map(flow.data(), rings_, 12 * count)) * (b == 0 ? Complex(0, 1) : 1))
              .real();
      for (Index k = 0; k < 16 * waves; ++k) {
        inverses_[k / 4].col(3 * j + b) +=
            column.col(k / 16)
                .segment(k % 4 * 3 * count, 3 * count)
                .cwiseProduct(signs_of(k / 4 % 4, k % 4).replicate(count, 1));
      }
    }
  });
  Eigen::VectorXd outward(3 * count);
  for (Index j = 0; j < count; ++j)
    outward.segment<3>(3 * j) = section.sources[j] - section.points[j];
  outward /= outward.norm() * section.spacing;
  // The shortest waves would be answered too strongly between the points, and a membrane across a
  // thin film would then blow up. A ridge lets the wall slip for those alone.
  const double ridge = 0.6 * std::exp(-pi * depth_for(error)) / section.spacing;
  parallel_for(inverses_.size(), [&](Index k) {
    const Index wave = k / 4;
    Eigen::MatrixXd normal =
        ridge * ridge * shortness_of(count, k % 4, double(wave) / double(rings_));
    if (k == 0) normal += outward * outward.transpose();  // a uniform pressure moves nothing
    normal.selfadjointView<Eigen::Lower>().rankUpdate(inverses_[k].transpose());
    inverses_[k] = normal.ldlt().solve(inverses_[k].transpose().eval());
  });
}

Points ChannelWall::forces_for(const Points& flow) const {
  const Index size = inverses_[0].rows();
  const Eigen::MatrixXcd given = waves_of(Fields::Map(flow.data(), rings_, 4 * size));
  Eigen::MatrixXcd found = Eigen::MatrixXcd::Zero(given.rows(), given.cols());
  parallel_for(given.cols(), [&](Index k) {
    for (Index symmetry = 0; symmetry < 4; ++symmetry) {
      Eigen::VectorXcd part = Eigen::VectorXcd::Zero(size);
      for (Index j = 0; j < 4 * size; j += 3) {
        part.segment<3>(j % size) +=
            given.col(k).segment<3>(j).cwiseProduct(signs_of(symmetry, j / size) / 4);
      }
      const Eigen::MatrixXd& inverse = inverses_[4 * k + symmetry];
      const Eigen::VectorXd real = inverse * part.real().eval();
      const Eigen::VectorXd imaginary = inverse * part.imag().eval();
      part.real() = real;
      part.imag() = imaginary;
      for (Index j = 0; j < 4 * size; j += 3) {
        found.col(k).segment<3>(j) -=
            part.segment<3>(j % size).cwiseProduct(signs_of(symmetry, j / size));
      }
    }
  });
  return values_of(found, rings_);
}

/// The sum of all forces along x is what the pressure drop over the box would have to bear.
ChannelWall::Answer ChannelWall::answer(const Points& flow, double thrust) const {
  const Points forces = forces_for(flow);
  const double stream = -(thrust + forces.col(0).sum()) / against_stream_.col(0).sum();
  return {forces + stream * against_stream_, stream};
}

}  // namespace mlarm::space
