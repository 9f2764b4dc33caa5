#include "stokes/pole_correction.hpp"

#include "geometry/fourier.hpp"
#include "geometry/measures.hpp"
#include "geometry/open_curve.hpp"
#include "support/scratch.hpp"

namespace mlarm {
namespace {

using PoleLanes = ComplexLanes<double>;
constexpr int pole_lanes = Lanes<double>::count;

/// The harmonics from −N/2 to N/2 of the series through `values`.
void centred_spectrum(const VectorField& values, Complex* harmonics) {
  const Index half = values.size() / 2;
  const Scratch<Complex> spectrum(values.size());
  to_spectrum(span_of(values), spectrum);
  std::copy_n(&spectrum[half], half, harmonics);
  std::copy_n(spectrum.data(), half, harmonics + half);
  Complex alternating = 0;
  for (Index j = 0; j < half; ++j) alternating += values[2 * j] - values[2 * j + 1];
  harmonics[0] = harmonics[2 * half] = alternating / double(4 * half);
}

PoleLanes inverse_of(const PoleLanes& z) { return conj(z) * (1 / dot(z, z)); }

struct ValueAndSlope {
  PoleLanes value;
  PoleLanes slope;  ///< in α
};

/// A series where exp(iα) = `root`, by Horner's rule. `middle` points to its harmonic 0.
template <bool WithSlope>
ValueAndSlope continued(const Complex* middle, Index half, const PoleLanes& root) {
  const PoleLanes inverse = inverse_of(root);
  PoleLanes up{0, 0};
  PoleLanes down{0, 0};
  PoleLanes up_slope{0, 0};
  PoleLanes down_slope{0, 0};
  for (Index k = half; k > 0; --k) {
    up = multiply_add(up, root, PoleLanes::all(middle[k]));
    down = multiply_add(down, inverse, PoleLanes::all(middle[-k]));
    if constexpr (WithSlope) {
      up_slope = multiply_add(up_slope, root, up);
      down_slope = multiply_add(down_slope, inverse, down);
    }
  }
  return {up * root + down * inverse + PoleLanes::all(*middle),
          times_i(up_slope * root - down_slope * inverse)};
}

PoleLanes raised(PoleLanes base, Index exponent) {
  PoleLanes result{1, 0};
  for (; exponent > 0; exponent /= 2, base = base * base) {
    if (exponent % 2 == 1) result = result * base;
  }
  return result;
}

}  // namespace

void PoleCorrection::set_curve(const Curve& curve, std::optional<Side> fluid, double advance) {
  fluid_ = fluid;
  if (advance == advance_ && curve.size() == curve_.size() && (curve == curve_).all()) return;
  curve_ = curve;
  advance_ = advance;
  harmonics_.resize(curve.size() + 1);
  if (advance == 0) {
    spacing_ = spacing(curve);
    element_.resize(curve.size());
    interpolate(span_of(curve), {}, span_of(element_));
    centred_spectrum(curve - curve[0], harmonics_.data());
  } else {
    spacing_ = spacing_of(curve, advance);
    element_ = slope_of(curve, advance);
    centred_spectrum(periodic_part(curve, advance) - curve[0], harmonics_.data());
  }
  element_ *= 2 * pi / double(curve.size());
}

/// Newton's method, from each target's nearest node. Where it fails, the pole is so far from the
/// curve that the rule needs no correction.
PoleCorrection::Group PoleCorrection::locate(const Eigen::ArrayXcd& targets,
                                             std::span<const ClosePoint> close) {
  constexpr int most_iterations = 10;
  const Index points = curve_.size();
  const Index half = points / 2;
  const double step = 2 * pi / double(points);
  Pairs z{0, 0};
  Pairs root{1, 0};
  for (int lane = 0; lane < pole_lanes; ++lane) {
    const ClosePoint& each = close[std::min<std::size_t>(lane, close.size() - 1)];
    const Complex offset = (targets[each.point] - curve_[each.node]) / element_[each.node];
    z.set(lane, targets[each.point] - curve_[0]);
    root.set(lane, std::polar(1.0, step * double(each.node)) * (1.0 + Complex{0, step} * offset));
  }
  const auto advanced = [&](const Pairs& roots) {  // the part of an open curve that no series holds
    Pairs part{0, 0};
    for (int lane = 0; lane < pole_lanes; ++lane) {
      const double node = step * double(close[std::min<std::size_t>(lane, close.size() - 1)].node);
      const Complex alpha = node - imaginary_unit * std::log(roots[lane] * std::polar(1.0, -node));
      part.set(lane, alpha * (advance_ / (2 * pi)));
    }
    return part;
  };
  ValueAndSlope at{};
  Lanes<double>::Mask found;
  for (int iteration = 0; iteration < most_iterations && (!found).any(); ++iteration) {
    at = continued<true>(&harmonics_[half], half, root);
    if (advance_ != 0) at = {at.value + advanced(root), at.slope + Pairs{advance_ / (2 * pi), 0}};
    const Pairs change = (z - at.value) * inverse_of(at.slope);
    const Lanes<double> size = magnitude(change);
    found = size < 1e-6 * step;
    root += root * times_i(change) * (step / max(size, step));
  }
  root = select(found, root, Pairs{1 + step, 0});
  const Lanes<double> height = 0.5 * log(dot(root, root));
  const auto outside = (fluid_ ? Lanes<double>(fluid_ == Side::outside ? 1 : -1) : height) > 0;
  const Pairs w = raised(root, points);
  const Pairs per_gap = inverse_of(w - Pairs{1, 0});
  const Pairs c = times_i(select(outside, per_gap, w * per_gap)) * (2 * pi);
  const Pairs c_slope = w * per_gap * per_gap * (2 * pi * double(points));
  Pairs mirrored = continued<false>(&harmonics_[half], half, inverse_of(conj(root))).value;
  if (advance_ != 0) mirrored += conj(advanced(root));
  const Pairs lever = (mirrored - z) * conj(inverse_of(at.slope));
  const Lanes<double> gap = select(outside, height, -height);
  for (int lane = 0; lane < int(close.size()); ++lane) {
    const ClosePoint& each = close[lane];
    const double distance = std::sqrt(each.squared);
    const double depth = gap[lane] * magnitude(element_[each.node]) / step;
    poles_.push_back({each.point, found[lane] ? std::min(depth, distance) : distance});
  }
  const Pairs zero{0, 0};
  return {root, select(found, c, zero), select(found, lever * conj(c_slope), zero),
          select(found, lever * conj(c), zero)};
}

/// Two nodes on either side of a hollow may lead to the same pole.
void PoleCorrection::drop_repeated_poles() {
  const auto root_of = [&](std::size_t k) {
    return groups_[k / pole_lanes].root[int(k % pole_lanes)];
  };
  for (std::size_t k = 1; k < poles_.size(); ++k) {
    for (std::size_t before = k; before-- > 0 && poles_[before].target == poles_[k].target;) {
      if (magnitude(root_of(k) - root_of(before)) * double(curve_.size()) > 1e-3) continue;
      Group& group = groups_[k / pole_lanes];
      for (Pairs* part : {&group.of_value, &group.of_mirrored_value, &group.of_mirrored_slope})
        part->set(int(k % pole_lanes), 0);
    }
  }
}

bool PoleCorrection::has_nearer_neighbour(const ClosePoint& close, Complex target) const {
  constexpr double slack = 1 - 1e-4;  // the grid has chosen the node in single precision
  const Index last = curve_.size() - 1;
  const Complex after = close.node < last ? curve_[close.node + 1] : curve_[0] + advance_;
  const Complex before = close.node > 0 ? curve_[close.node - 1] : curve_[last] - advance_;
  // At the ends of an open curve, a target and its image share one pole. Just one of them keeps it.
  const double own = std::norm(target - curve_[close.node]);
  const bool at_end = advance_ != 0 && close.node == last;
  return std::norm(target - after) < (at_end ? 1 / slack : slack) * own ||
         std::norm(target - before) < slack * own;
}

void PoleCorrection::find_poles(const PointGrid& grid, const Eigen::ArrayXcd& targets, double zone,
                                Index skip_begin, Index skip_end) {
  auto& close = thread_workspace<std::vector<ClosePoint>>();
  grid.find_close_to_parts(curve_, zone * spacing_, skip_begin, skip_end, close);
  std::erase_if(close, [&](const ClosePoint& each) {
    return has_nearer_neighbour(each, targets[each.point]);
  });
  poles_.clear();
  groups_.clear();
  nodes_.clear();
  window_.resize(0);
  for (const ClosePoint& each : close) nodes_.push_back(each.node);
  vectorised([&] {
    for (std::size_t first = 0; first < close.size(); first += pole_lanes) {
      const std::size_t count = std::min<std::size_t>(pole_lanes, close.size() - first);
      groups_.push_back(locate(targets, std::span(close).subspan(first, count)));
    }
  });
  drop_repeated_poles();
}

void PoleCorrection::set_local(bool is_local) {
  const Index points = curve_.size();
  window_.setZero(is_local && !poles_.empty() ? points : 0);
  if (window_.size() == 0) return;
  // A plateau around the poles, blurred by a Gaussian that has fallen to 1e-8 at this reach.
  constexpr Index reach = local_nodes / 2;
  const ScalarField bell = (-0.5 * ScalarField::LinSpaced(2 * reach + 1, -6, 6).square()).exp();
  const double total = bell.sum();
  const auto wrapped = [&](Index j) { return (j + reach * points) % points; };
  std::vector<bool> on_plateau(points);
  for (const Index node : nodes_) {
    for (Index j = node - reach; j <= node + reach; ++j) on_plateau[wrapped(j)] = true;
  }
  for (Index j = 0; j < points; ++j) {
    for (Index k = -reach; on_plateau[j] && k <= reach; ++k)
      window_[wrapped(j + k)] += bell[k + reach] / total;
  }
}

void PoleCorrection::errors_into(const Layer& layer, Complex* errors) const {
  if (poles_.empty()) return;
  const Index half = curve_.size() / 2;
  const Scratch<Complex> density(2 * half + 1);
  const Scratch<Complex> signed_density(2 * half + 1);
  if (window_.size() > 0) {
    centred_spectrum(layer.density * window_, density.data());
  } else {
    centred_spectrum(layer.density, density.data());
  }
  std::ranges::fill(signed_density, 0);
  if (layer.opposite.size() > 0) centred_spectrum(layer.opposite, signed_density.data());
  vectorised([&] {
    for (std::size_t k = 0; k < density.size(); ++k)
      signed_density[k] = layer.sign * (density[k] - 2.0 * signed_density[k]);
    for (std::size_t g = 0; g < groups_.size(); ++g) {
      const Group& group = groups_[g];
      const ValueAndSlope rho = continued<true>(&density[half], half, group.root);
      const Pairs mirrored =
          continued<false>(&signed_density[half], half, inverse_of(conj(group.root))).value;
      const Pairs error = rho.value * group.of_value + mirrored * conj(group.of_value) +
                          conj(rho.value) * group.of_mirrored_value +
                          conj(rho.slope) * group.of_mirrored_slope;
      const std::size_t count = std::min<std::size_t>(pole_lanes, poles_.size() - g * pole_lanes);
      for (std::size_t lane = 0; lane < count; ++lane)
        errors[g * pole_lanes + lane] = error[int(lane)];
    }
  });
}

}  // namespace mlarm
