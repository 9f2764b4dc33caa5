#include "space/particles/preconditioner.hpp"

#include "space/surface/rotation.hpp"
#include "support/profile.hpp"

namespace mlarm::space {
namespace {

template <typename Real>
auto factorised(const Equations& equations) {
  const Index size = size_of(equations.parts());
  Dense<Real> matrix(size, size);
  equations.jacobian(matrix);
  return std::make_shared<const std::variant<TiledLu<float>, TiledLu<double>>>(
      TiledLu<Real>(std::move(matrix)));
}

}  // namespace

Preconditioner::Preconditioner(const Equations& equations, Eigen::VectorXd unknowns,
                               Precision precision)
    : origin_{equations.point(), std::move(unknowns), precision},
      parts_(equations.parts()),
      is_rigid_(equations.body().kind() == Kind::rigid) {
  const InPhase phase(Phase::blocks);
  factors_ = (precision == Precision::float32 ? factorised<float> : factorised<double>)(equations);
}

Preconditioner Preconditioner::restored(const Body& body, const Origin& origin,
                                        const Tensor& relabelling) {
  const std::unique_ptr<Equations> equations = Equations::of(body, origin.point);
  equations->evaluate(origin.unknowns);
  Preconditioner result(*equations, origin.unknowns, origin.precision);
  result.relabelling_ = relabelling;
  return result;
}

void Preconditioner::turn_to(const Series& shape) {
  // Near a sphere either rotation can do the other's work. A few rounds then leave the labels
  // alone.
  constexpr int rounds = 24;
  const Tensor old = linear_part(origin_.point.predicted);
  const Tensor now = linear_part(shape);
  for (int round = 0;; ++round) {
    rotation_ = nearest_rotation(now * (old * relabelling_).transpose());
    if (is_rigid_ || round == rounds) return;
    relabelling_ = nearest_rotation((rotation_ * old).transpose() * now);
  }
}

void Preconditioner::turn(Eigen::VectorXd& unknowns, const Tensor& rotation,
                          const Tensor& relabelling) const {
  Fields all = Fields::Zero(count_of(parts_[0].degree), per_line<double>);  // side by side
  const auto for_each_series = [&](const auto& use) {
    for (Index column = 0; const Part& part : parts_) {
      if (part.degree > 0)
        use(part_in(unknowns, part), all.block(0, column, count_of(part.degree), part.fields));
      if (part.degree > 0) column += part.fields;
    }
  };
  if (!is_rigid_) {
    for_each_series([](const auto& own, auto columns) { columns = own; });
    all = relabelled(all, relabelling);
    for_each_series([](auto own, const auto& columns) { own = columns; });
  }
  for (const Part& part : parts_) {
    for (Index k = part.first; part.fields == 3 && k < part.first + part.size(); k += 3)
      unknowns.segment<3>(k) = rotation * unknowns.segment<3>(k).eval();
  }
}

Eigen::VectorXd Preconditioner::solve(Eigen::VectorXd rows) const {
  const InPhase phase(Phase::blocks);
  turn(rows, rotation_.transpose(), relabelling_.transpose());
  rows = std::visit([&](const auto& factors) { return factors.solve(rows); }, *factors_);
  turn(rows, rotation_, relabelling_);
  return rows;
}

}  // namespace mlarm::space
