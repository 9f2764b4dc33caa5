#include "space/stokes/ewald_grid.hpp"

#include "support/fft.hpp"
#include "support/parallel.hpp"
#include "support/scratch.hpp"

namespace mlarm::space {
namespace {

using Complex = std::complex<double>;
using Node = Lanes<double>;  ///< a grid point's force and source, or its velocity
using Counts = Eigen::Array<Index, 3, 1>;

constexpr Index most_width = 20;

// These keep the error below what is asked for in the test SpaceEwald.KeepsItsError.
double split_beta(double error) { return 3.5 - 1.15 * std::log(error); }
Index window_width(double error) {
  return std::min(most_width, Index(2.6 - 0.55 * std::log(error)));
}
double window_beta(Index width) { return 1.85 * double(width); }

Eigen::Array3d least_counts(const Lattice& lattice, double cutoff, double error) {
  return lattice.basis.colwise().norm() * (1.1 * split_beta(error) / (pi * cutoff));
}

/// The four real fields are transformed as two complex ones.
void transform(EwaldGrid::Field& field, const Counts& counts, Toward toward) {
  auto* values = reinterpret_cast<Complex*>(field.data());
  const Counts strides{2, 2 * counts.x(), 2 * counts.x() * counts.y()};
  for (Index axis = 0; axis < 3; ++axis) {
    const Index inner = axis == 0 ? 1 : 0;
    const Index outer = 3 - axis - inner;
    const Index size = counts[axis];
    parallel_for(counts[outer], [&](Index plane) {
      const Scratch<Complex> lines(2 * size);
      for (Index k = 0; k < 2 * counts[inner]; ++k) {
        Complex* first = values + plane * strides[outer] + k / 2 * strides[inner] + k % 2;
        for (Index j = 0; j < size; ++j) lines[j] = first[j * strides[axis]];
        fft(toward, lines.first(size), lines.last(size));
        for (Index j = 0; j < size; ++j) first[j * strides[axis]] = lines[size + j];
      }
    });
  }
}

/// Calls `use(place, index)` for each grid point.
template <typename Use>
void for_each_node(const Counts& counts, const Use& use) {
  parallel_for(counts.z(), [&](Index z) {
    for (Index y = 0, index = z * counts.y() * counts.x(); y < counts.y(); ++y) {
      for (Index x = 0; x < counts.x(); ++x, ++index) use(Counts{x, y, z}, index);
    }
  });
}

/// The grid points from `first` on along one axis, times `stride`.
std::array<Index, most_width> offsets_from(Index first, Index width, Index count, Index stride) {
  std::array<Index, most_width> offsets;
  for (Index k = 0; k < width; ++k, first = first + 1 == count ? 0 : first + 1)
    offsets[k] = first * stride;
  return offsets;
}

/// Calls `work(width)`, where the usual widths are constants, so that its loops are unrolled.
template <typename Work>
void with_width(Index width, const Work& work) {
  if (width == 6) return vectorised([&] { work(std::integral_constant<Index, 6>()); });
  if (width == 7) return vectorised([&] { work(std::integral_constant<Index, 7>()); });
  vectorised([&] { work(width); });
}

}  // namespace

double EwaldGrid::size_for(const Lattice& lattice, double cutoff, double error) {
  return (least_counts(lattice, cutoff, error) + 2).prod();
}

EwaldGrid::EwaldGrid(const Lattice& lattice, double cutoff, double error)
    : split_(split_beta(error)),
      cutoff_(cutoff),
      width_(window_width(error)),
      window_(window_beta(width_)),
      counts_(least_counts(lattice, cutoff, error).unaryExpr([](double count) {
        return quick_fft_size(Index(count) + 1);
      })),
      to_grid_(counts_.cast<double>().matrix().asDiagonal() * lattice.basis.inverse()),
      factors_(counts_.prod()) {
  std::array<std::vector<double>, 3> undone;  // the window is applied twice
  for (Index a = 0; a < 3; ++a) {
    const double half = double(width_) / 2;
    for (Index j = 0; j < counts_[a]; ++j) {
      const double wave = 2 * pi * double(std::min(j, counts_[a] - j)) / double(counts_[a]);
      undone[a].push_back(
          2 * j == counts_[a] ? 0 : std::pow(half * window_.transform(half * wave), -2));
    }
  }
  const double volume = std::abs(lattice.basis.determinant());
  const double greatest = 1.2 * split_beta(error) / cutoff;
  for_each_node(counts_, [&](const Counts& place, Index index) {
    const double k = wave_at(place).norm();
    if (k == 0 || k > greatest) return;
    factors_[index] = split_.screening(k * cutoff) / (k * k * volume) * undone[0][place.x()] *
                      undone[1][place.y()] * undone[2][place.z()];
  });
}

Vector EwaldGrid::wave_at(const Counts& place) const {
  const Counts number = (2 * place < counts_).select(place, place - counts_);
  return 2 * pi * to_grid_.transpose() * (number.cast<double>() / counts_.cast<double>()).matrix();
}

EwaldGrid::Stencils EwaldGrid::stencils(const Points& points) const {
  Stencils result{{points.rows(), 3}, Fields(points.rows(), 6 * width_), {}};
  const double half = double(width_) / 2;
  parallel_for(points.rows(), [&](Index k) {
    const Vector place = to_grid_ * points.row(k).transpose();
    for (Index a = 0; a < 3; ++a) {
      const auto first = Index(std::ceil(place[a] - half));
      result.firsts(k, a) = (first % counts_[a] + counts_[a]) % counts_[a];
      for (Index j = 0; j < width_; ++j) {
        const auto [weight, slope] = window_.at((place[a] - double(first + j)) / half);
        result.weights(k, a * width_ + j) = weight;
        result.weights(k, (3 + a) * width_ + j) = slope / half;
      }
    }
  });
  result.layers.resize(counts_.z());
  for (Index k = 0; k < points.rows(); ++k) result.layers[result.firsts(k, 2)].push_back(k);
  return result;
}

/// A stress S is a force of 2S·∇ on the window, and a source as strong as its trace.
EwaldGrid::Field EwaldGrid::spread(const PointSources& sources, const Stencils& around) const {
  struct Strength {
    Node plain;
    std::array<Node, 3> by_slope;  ///< along each axis of the grid
  };
  const Scratch<Strength> strengths(sources.rows());
  parallel_for(sources.rows(), [&](Index k) {
    const double* s = &sources(k, 3);
    Eigen::Matrix4d columns = Eigen::Matrix4d::Zero();
    columns.col(0).head<3>() = Vector::Map(s);
    if (sources.cols() == with_stress) {
      const Tensor stress = tensor_of(s + 3);
      columns(3, 0) = stress.trace();
      columns.topRightCorner<3, 3>() = 2 * stress * to_grid_.transpose();
    }
    strengths[k].plain = Node::load(columns.data());
    for (Index a = 0; a < 3; ++a) strengths[k].by_slope[a] = Node::load(&columns(0, a + 1));
  });
  Field field(4 * counts_.prod());
  const Index plane_size = 4 * counts_.x() * counts_.y();
  // Each plane adds up its own share, so the order of the terms does not depend on the threads.
  parallel_for(counts_.z(), [&](Index z) {
    double* plane = &field[z * plane_size];
    std::fill_n(plane, plane_size, 0);
    with_width(width_, [&](auto width) {
      const Index n = width;
      for (Index c = 0; c < n; ++c) {
        for (const Index k : around.layers[(z + n * counts_.z() - c) % counts_.z()]) {
          // The stores below cannot change these.
          const double* __restrict w = &around.weights(k, 0);
          const auto [plain, by_slope] = strengths[k];
          const auto xs = offsets_from(around.firsts(k, 0), n, counts_.x(), 4);
          const auto ys = offsets_from(around.firsts(k, 1), n, counts_.y(), 4 * counts_.x());
          const Node level = plain * w[2 * n + c] + by_slope[2] * w[5 * n + c];
          for (Index b = 0; b < n; ++b) {
            const Node even = level * w[n + b] + by_slope[1] * (w[2 * n + c] * w[4 * n + b]);
            const Node odd = by_slope[0] * (w[2 * n + c] * w[n + b]);
            for (Index a = 0; a < n; ++a) {
              double* node = plane + ys[b] + xs[a];
              (Node::load(node) + even * w[a] + odd * w[3 * n + a]).store(node);
            }
          }
        }
      }
    });
  });
  return field;
}

EwaldGrid::Field EwaldGrid::flow_of(const PointSources& sources, const Stencils& around) const {
  Field given = spread(sources, around);
  transform(given, counts_, Toward::spectrum);
  Field flow(given.size());
  const auto* from = reinterpret_cast<const Complex*>(given.data());
  auto* to = reinterpret_cast<Complex*>(flow.data());
  for_each_node(counts_, [&](const Counts& place, Index index) {
    constexpr Complex i{0, 1};
    to[2 * index] = to[2 * index + 1] = 0;
    if (factors_[index] == 0) return;
    const Counts other = (place == 0).select(place, counts_ - place);
    const Complex* mirror =
        from + 2 * ((other.z() * counts_.y() + other.y()) * counts_.x() + other.x());
    const auto real_field = [&](Index c) { return (from[2 * index + c] + conj(mirror[c])) / 2.0; };
    const auto imaginary_field = [&](Index c) {
      return -i * (from[2 * index + c] - real_field(c));
    };
    const Vector k = wave_at(place);
    const Eigen::Vector3cd force{real_field(0), imaginary_field(0), real_field(1)};
    const Complex along = k.dot(force) / k.squaredNorm() + i * imaginary_field(1);
    const Eigen::Vector3cd velocity = factors_[index] * (force - along * k);
    to[2 * index] = velocity.x() + i * velocity.y();
    to[2 * index + 1] = velocity.z();
  });
  transform(flow, counts_, Toward::values);
  return flow;
}

Points EwaldGrid::velocity(const Field& flow, const Stencils& around) const {
  Points result(around.weights.rows(), 3);
  parallel_blocks(result.rows(), 64, [&](Index first, Index count) {
    with_width(width_, [&](auto width) {
      const Index n = width;
      for (Index k = first; k < first + count; ++k) {
        const double* w = &around.weights(k, 0);
        const auto xs = offsets_from(around.firsts(k, 0), n, counts_.x(), 4);
        const auto ys = offsets_from(around.firsts(k, 1), n, counts_.y(), 4 * counts_.x());
        const auto zs =
            offsets_from(around.firsts(k, 2), n, counts_.z(), 4 * counts_.x() * counts_.y());
        // The sum along x comes last. Else GCC keeps its weights on the stack, and stalls on them.
        std::array<Node, most_width> columns;
        for (Index a = 0; a < n; ++a) columns[a] = 0;
        for (Index c = 0; c < n; ++c) {
          for (Index b = 0; b < n; ++b) {
            const double* row = &flow[zs[c] + ys[b]];
            const Node weight = w[n + b] * w[2 * n + c];
            for (Index a = 0; a < n; ++a) columns[a] += Node::load(row + xs[a]) * weight;
          }
        }
        Node sum = 0;
        for (Index a = 0; a < n; ++a) sum += columns[a] * w[a];
        result.row(k) = Vector(sum[0], sum[1], sum[2]);
      }
    });
  });
  return result;
}

}  // namespace mlarm::space
