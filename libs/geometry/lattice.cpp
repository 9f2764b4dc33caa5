#include "geometry/lattice.hpp"

#include "geometry/point_grid.hpp"

namespace mlarm {

Complex Lattice::cell_of(Complex point) const {
  if (empty()) return 0;
  const auto columns = [&](Complex z) { return along * std::round(z.real() / along.real()); };
  if (!is_double()) return columns(point);
  const auto rows = [&](Complex z) { return across * std::round(z.imag() / across.imag()); };
  return along.imag() == 0 ? rows(point) + columns(point - rows(point))
                           : columns(point) + rows(point - columns(point));
}

Eigen::ArrayXcd Lattice::each_wrapped(const Eigen::ArrayXcd& points) const {
  return points.unaryExpr([&](Complex z) { return wrapped(z); });
}

std::vector<Complex> Lattice::within(Complex low, Complex high) const {
  std::vector<Complex> found;
  const auto each = [](double from, double to, double step, const auto& visit) {
    for (auto n = Index(std::ceil(from / step)); double(n) * step <= to; ++n) visit(double(n));
  };
  const auto add_row = [&](Complex start) {
    each((low - start).real(), (high - start).real(), along.real(),
         [&](double n) { found.push_back(start + n * along); });
  };
  const auto add_column = [&](Complex start) {
    each((low - start).imag(), (high - start).imag(), across.imag(),
         [&](double m) { found.push_back(start + m * across); });
  };
  if (empty()) return {0};
  if (!is_double()) {
    if (low.imag() <= 0 && high.imag() >= 0) add_row(0);
  } else if (along.imag() == 0) {
    each(low.imag(), high.imag(), across.imag(), [&](double m) { add_row(m * across); });
  } else {
    each(low.real(), high.real(), along.real(), [&](double n) { add_column(n * along); });
  }
  return found;
}

Images::Images(const Lattice& lattice, const std::vector<Curve>& given, double reach) {
  const auto add = [&](std::size_t i, Complex offset) {
    curves.emplace_back(given[i] + offset);
    owners.push_back(i);
    offsets.push_back(offset);
  };
  for (std::size_t i = 0; i < given.size(); ++i) add(i, -lattice.cell_of(given[i].mean()));
  if (lattice.empty() || given.empty()) return;
  const auto [low, high] = bounding_box(joined(curves));
  const Complex margin{reach, reach};
  for (std::size_t i = 0; i < given.size(); ++i) {
    const auto [own_low, own_high] = bounding_box(curves[i]);
    for (const Complex n : lattice.within(lower(low, -lattice.cell() / 2.0) - margin - own_high,
                                          upper(high, lattice.cell() / 2.0) + margin - own_low)) {
      if (n != Complex{}) add(i, offsets[i] + n);
    }
  }
}

}  // namespace mlarm
