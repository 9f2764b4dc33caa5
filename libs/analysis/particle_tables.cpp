#include "analysis/run_tables.hpp"
#include "geometry/measures.hpp"
#include "storage/time_series.hpp"
#include "support/error.hpp"

namespace mlarm {
namespace {

/// A velocity is the mean since the frame before.
std::string place_cells(const SavedRun& run, std::size_t frame, std::size_t index, Complex place,
                        Complex before) {
  const Complex velocity = frame == 0
                               ? Complex{no_value, no_value}
                               : (place - before) / (run.times()[frame] - run.times()[frame - 1]);
  return fmt::format("{:.12g},{},{:.12g},{:.12g}{}{}", run.times()[frame], index + 1, place.real(),
                     place.imag(), csv_cell(velocity.real()), csv_cell(velocity.imag()));
}

Eigen::ArrayXcd unbroken_tracers(const SavedRun& run, std::size_t frame) {
  const std::vector<Complex> shifts = run.tracer_shifts(frame);
  return run.tracers(frame) + Eigen::ArrayXcd::Map(shifts.data(), std::ssize(shifts));
}

}  // namespace

std::string particle_table(const SavedRun& run, const Selection& selection,
                           const ParticleKind& kind) {
  const std::vector<std::size_t> frames = run.frames(selection);
  const std::size_t count = run.shapes_of(kind, 0).size();
  if (count == 0) throw InputError("{}: has no {}", run.path().string(), kind.group);
  std::string csv = "time,number,x,y,velocity_x,velocity_y";
  for (const ParticleKind::Column& column : kind.columns) csv += "," + column.name;
  csv += '\n';
  std::vector<Complex> places(count);
  Eigen::ArrayXXd values = Eigen::ArrayXXd::Zero(std::ssize(kind.columns), Index(count));
  std::vector<Complex> windings = run.windings(0, &kind);
  for (std::size_t frame = 0; frame <= frames.back(); ++frame) {
    const std::vector<Curve> shapes = run.shapes_of(kind, frame);
    const std::vector<Complex> shifts = run.shifts_of(kind, frame);
    const std::vector<Complex> last_windings = std::exchange(windings, run.windings(frame, &kind));
    for (std::size_t i = 0; i < count; ++i) {
      const Complex before = std::exchange(places[i], centroid(shapes[i]) + shifts[i]);
      std::string row = place_cells(run, frame, i, places[i], before);
      for (Index k = 0; k < values.rows(); ++k) {
        const ParticleKind::Column& column = kind.columns[k];
        double& value = values(k, Index(i));
        if (!windings.empty()) value += (windings[i] - last_windings[i]).real() / degree;
        value = column.period > 0
                    ? value + std::remainder(column.of_shape(shapes[i]) - value, column.period)
                    : column.of_shape(shapes[i]);
        row += fmt::format(",{:.12g}", value);
      }
      if (frame >= frames.front()) csv += row + '\n';
    }
  }
  return csv;
}

std::string tracer_table(const SavedRun& run, const Selection& selection) {
  if (run.tracers(0).size() == 0) throw InputError("{}: has no tracers", run.path().string());
  std::string csv = "time,number,x,y,velocity_x,velocity_y\n";
  for (const std::size_t frame : run.frames(selection)) {
    const Eigen::ArrayXcd now = unbroken_tracers(run, frame);
    const Eigen::ArrayXcd before = unbroken_tracers(run, frame > 0 ? frame - 1 : 0);
    for (Index j = 0; j < now.size(); ++j)
      csv += place_cells(run, frame, j, now[j], before[j]) + '\n';
  }
  return csv;
}

}  // namespace mlarm
