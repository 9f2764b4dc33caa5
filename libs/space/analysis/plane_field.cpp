#include "space/analysis/fluid.hpp"
#include "space/analysis/saved_run.hpp"
#include "storage/frame_choice.hpp"
#include "support/text.hpp"

namespace mlarm::space {
namespace {

/// The axis that a plane is normal to, and its place on that axis if the text has one.
std::pair<Index, std::optional<double>> parse_plane(const std::string& text) {
  const std::string word = lower_case(trimmed(text));
  if (word.empty()) return {2, {}};
  const std::string_view rest = trimmed(std::string_view(word).substr(1));
  const std::optional<double> place =
      rest.starts_with('=') ? parse_number(trimmed(rest.substr(1))) : std::nullopt;
  if (word[0] < 'x' || word[0] > 'z' || (!rest.empty() && !(place && std::isfinite(*place))))
    throw InputError("--plane: must be x, y or z, or such as z=0.5, but is '{}'", excerpt(text));
  return {word[0] - 'x', place};
}

}  // namespace

PlaneField plane_field(const SavedRun& run, const PlaneRequest& request) {
  const std::size_t frame = frame_at(request.frame, run.times().size(), run.path().string());
  const std::vector<Snapshot> snapshots = run.snapshots(frame);
  const auto [normal, place] = parse_plane(request.plane);
  const std::array<Index, 2> axes{normal == 0 ? 1 : 0, normal == 2 ? 1 : 2};
  Eigen::AlignedBox3d around;
  for (const Snapshot& each : snapshots) {
    const Moments moments(each.shape);
    const Vector reach = Vector::Constant(moments.semi_axes[0] + 2 * moments.radius());
    around.extend(moments.centroid - reach).extend(moments.centroid + reach);
  }
  const Domain& domain = run.problem.domain;
  if (snapshots.empty()) around = {-Vector::Ones(), Vector::Ones()};
  if (domain.kind == Domain::wall) around.min().y() = 0;
  if (domain.is_periodic()) around = {-domain.size / 2, domain.size / 2};
  Eigen::Vector2d low = around.min()(axes);
  Eigen::Vector2d high = around.max()(axes);
  if (const std::vector<double>& box = request.box; !box.empty()) {
    if (box.size() != 4 || !(box[0] < box[2] && box[1] < box[3]) ||
        !std::isfinite(box[2] - box[0] + box[3] - box[1]))
      throw InputError(
          "--box: must be the least and then the greatest of the plane's two coordinates");
    low = {box[0], box[1]};
    high = {box[2], box[3]};
  }
  const Index side = request.side;
  Points points(side * side, 3);
  points.col(normal).setConstant(place.value_or(around.center()[normal]));
  for (Index k = 0; k < points.rows(); ++k) {
    const std::array<Index, 2> steps{k % side, k / side};
    for (Index a = 0; a < 2; ++a)
      points(k, axes[a]) = std::lerp(low[a], high[a], double(steps[a]) / double(side - 1));
  }
  PlaneField field{normal, Fields(points.rows(), 10)};
  field.values << points, Fluid(run, frame, 1e-6).at(points);
  auto pressure = field.values.col(6).array();
  if (domain.is_periodic()) pressure -= mlarm::mean_of(pressure).value;
  return field;
}

std::string field_table(const SavedRun& run, const PlaneRequest& request) {
  const Fields values = plane_field(run, request).values;
  std::string csv = std::string(PlaneField::columns) + "\n";
  for (Index k = 0; k < values.rows(); ++k) {
    const std::span<const double> row(&values(k, 0), values.cols());
    csv += fmt::format("{:.12g},", fmt::join(row.first(3), ","));
    csv +=
        std::isnan(row[3]) ? ",,,,,,\n" : fmt::format("{:.9g}\n", fmt::join(row.subspan(3), ","));
  }
  return csv;
}

}  // namespace mlarm::space
