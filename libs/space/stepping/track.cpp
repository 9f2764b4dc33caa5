#include "space/stepping/track.hpp"

namespace mlarm::space {
namespace {

Series series_from(const Eigen::Ref<const Eigen::MatrixXd>& columns, const Weights& weights) {
  Eigen::VectorXd sum;
  combine(columns, weights, sum);
  return Series::Map(sum.data(), sum.size() / 3, 3);
}

void put_first(Eigen::MatrixXd& columns, const Eigen::VectorXd& newest, Index times) {
  Eigen::MatrixXd moved(columns.rows(), times);
  moved.col(0) = newest;
  moved.rightCols(times - 1) = columns.leftCols(times - 1);
  columns = std::move(moved);
}

constexpr Index scalars = 11;  // of a `Motion`

Index odd_order_for(Index degree) { return degree | 1; }

}  // namespace

double memory_for(const Body& body, const Accuracy& accuracy) {
  const auto unknowns = double(size_of(parts_of(body)));
  const auto terms = double(count_of(body.degree));
  const double rows = 24 * terms * terms * (accuracy.layers == Precision::float32 ? 4 : 8);
  // In a crowd, close neighbours need as many rows again, but few particles are factorised at once.
  if (accuracy.is_crowd) return 2 * rows + 2 * 4 * unknowns * unknowns + 8e3 * terms;
  return rows + 3 * 4 * unknowns * unknowns;  // the old factors, the new ones, and their parts
}

Track::Track(Body its_body, Index times)
    : body(std::make_shared<const Body>(std::move(its_body))),
      shapes(flat(body->start).replicate(1, times)),
      motions(Eigen::MatrixXd::Zero(scalars + shapes.rows(), times)),
      unknowns(Eigen::MatrixXd::Zero(size_of(parts_of(*body)), times)),
      polar_order(odd_order_for(body->degree)) {}

Series Track::shape(const Weights& weights) const { return series_from(shapes, weights); }

Series Track::velocity(const Weights& weights) const {
  return series_from(motions.bottomRows(shapes.rows()), weights);
}

Motion Track::motion(const Weights& weights) const {
  const Eigen::VectorXd own = motions.topLeftCorner(scalars, weights.size()) * weights;
  return {shape(weights), velocity(weights), {}, own[0], Tensor::Map(&own[2]), own[1]};
}

void Track::push(const Motion& motion, const Eigen::VectorXd& its_unknowns, Index times) {
  put_first(shapes, flat(motion.shape), times);
  put_first(motions,
            (Eigen::VectorXd(motions.rows()) << motion.pressure, motion.flow_rate,
             flat(motion.stresslet), flat(motion.velocity))
                .finished(),
            times);
  put_first(unknowns, its_unknowns, times);
}

void Track::change_to(Body other) {
  Track changed(std::move(other), shapes.cols());
  const Index shared = std::min(shapes.rows(), changed.shapes.rows());
  changed.shapes.setZero();
  changed.shapes.topRows(shared) = shapes.topRows(shared);
  changed.motions.topRows(scalars + shared) = motions.topRows(scalars + shared);
  const std::vector<Part> from = parts_of(*body);
  const std::vector<Part> to = parts_of(*changed.body);
  for (std::size_t k = 0; k < from.size(); ++k) {
    const Index size = std::min(from[k].size(), to[k].size());
    changed.unknowns.middleRows(to[k].first, size) = unknowns.middleRows(from[k].first, size);
  }
  for (auto column : changed.shapes.colwise()) {
    const Series settled = changed.body->settled(Series::Map(column.data(), column.size() / 3, 3));
    column = flat(settled);
  }
  changed.polar_order = std::max(changed.polar_order, polar_order);
  *this = std::move(changed);
}

}  // namespace mlarm::space
