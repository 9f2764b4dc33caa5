#include "space/surface/rotation.hpp"

#include <Eigen/SVD>

#include "space/algebra/multiply.hpp"
#include "support/memo.hpp"

namespace mlarm::space {
namespace {

/// The whole matrix of the exchange, by quadrature over an eighth of the sphere. That is right for
/// the entries that symmetry does not make zero.
Eigen::MatrixXd exchange_on_octant(Index l) {
  const Index steps = l / 2 + 1;
  const GaussRule rule(2 * steps);
  Eigen::MatrixXd own(2 * l + 1, steps * steps);
  Eigen::MatrixXd exchanged = own;
  for (Index k = 0; k < steps * steps; ++k) {
    const double step = pi / 2 / double(steps);
    const Label label{std::acos(rule.nodes[k / steps]), step * (double(k % steps) + 0.5)};
    const Vector place = label.direction();
    own.col(k) = 8 * step * rule.weights[k / steps] * harmonics_at(l, label).tail(2 * l + 1);
    exchanged.col(k) =
        harmonics_at(l, Label::toward({place.x(), place.z(), place.y()})).tail(2 * l + 1);
  }
  return own.lazyProduct(exchanged.transpose());
}

/// Whether Y(l, m) changes its sign with x, with y and with z.
std::array<bool, 3> oddness(Index l, Index m) {
  return {(m % 2 != 0) != (m < 0), m < 0, (l + m) % 2 != 0};
}

/// Every other m belongs to one of four classes of symmetry, and each class goes over into one
/// other, so three entries in four of the exchange are zero.
template <typename Real>
struct AxisExchange {
  explicit AxisExchange(Index l);

  struct Part {
    Index from = 0;  ///< the first term, counted from m = −l; the others follow in steps of two
    Index to = 0;
    Eigen::Matrix<Real, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> matrix;
  };
  std::vector<Part> parts;
};

template <typename Real>
AxisExchange<Real>::AxisExchange(Index l) {
  const Eigen::MatrixXd whole = exchange_on_octant(l);
  std::vector<std::array<Index, 2>> classes;  // the first and the last m
  for (const auto [first, last] : {std::array<Index, 2>{-l, -1}, {1 - l, -1}, {0, l}, {1, l}}) {
    if (first <= last) classes.push_back({first, last});
  }
  for (const auto [from, from_end] : classes) {
    std::array<bool, 3> wanted = oddness(l, from);
    std::swap(wanted[1], wanted[2]);
    for (const auto [to, to_end] : classes) {
      if (oddness(l, to) != wanted) continue;
      const auto part =
          whole(Eigen::seq(l + to, l + to_end, 2), Eigen::seq(l + from, l + from_end, 2));
      parts.push_back({l + from, l + to, part.template cast<Real>()});
    }
  }
}

/// `terms` are those of degree l, in rows of `width`.
void turn_about_z(std::complex<double> turn, Index l, Index width, Index fields, double* terms) {
  std::complex<double> wave = 1;
  for (Index m = 1; m <= l; ++m) {
    wave *= turn;
    for (Index f = 0; f < fields; ++f) {
      double& cosine = terms[(l + m) * width + f];
      double& sine = terms[(l - m) * width + f];
      const std::complex<double> turned = std::complex(cosine, -sine) * wave;
      cosine = turned.real();
      sine = -turned.imag();
    }
  }
}

}  // namespace

template <typename Real>
void exchange_axes(Index l, Index width, const Real* terms, Real* result) {
  for (const auto& [from, to, matrix] : table_for_size<AxisExchange<Real>>(l).parts) {
    multiply<Real>({matrix.rows(), matrix.cols(), width}, {matrix.data(), matrix.cols()},
                   {terms + from * width, 2 * width}, {result + to * width, 2 * width});
  }
}

template void exchange_axes(Index, Index, const float*, float*);
template void exchange_axes(Index, Index, const double*, double*);

Fields relabelled(const Fields& series, const Tensor& rotation) {
  // The rotation is about z by φ, then y by θ, then z by the rest.
  const Label pole = Label::toward(rotation.col(2));
  const Vector east = pole.frame().transpose() * rotation.col(0);
  const std::array turns{std::polar(1.0, pole.phi), std::polar(1.0, -pole.theta),
                         std::complex(east.x(), east.y())};
  const Index fields = series.cols();
  const Index width = round_up(fields, per_line<double>);
  Fields result = Fields::Zero(series.rows(), width);
  result.leftCols(fields) = series;
  Buffer<double> exchanged(result.size());
  for (Index l = 1, degree = degree_of(series); l <= degree; ++l) {
    double* own = &result(l * l, 0);
    turn_about_z(turns[0], l, width, fields, own);
    exchange_axes(l, width, own, exchanged.data());
    turn_about_z(turns[1], l, width, fields, exchanged.data());
    exchange_axes(l, width, exchanged.data(), own);
    turn_about_z(turns[2], l, width, fields, own);
  }
  return result.leftCols(fields);
}

Tensor nearest_rotation(const Tensor& matrix) {
  const Eigen::JacobiSVD<Tensor> svd(matrix, Eigen::ComputeFullU | Eigen::ComputeFullV);
  Tensor left = svd.matrixU();
  if (left.determinant() * svd.matrixV().determinant() < 0) left.col(2) *= -1;
  return left * svd.matrixV().transpose();
}

Series labelled_like(const Series& shape, const Series& model) {
  return relabelled(shape, nearest_rotation(linear_part(shape).transpose() * linear_part(model)));
}

}  // namespace mlarm::space
