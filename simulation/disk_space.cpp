#include "simulation/disk_space.hpp"

#include "runfile/frame_arrays.hpp"
#include "support/notice.hpp"
#include "support/text.hpp"

namespace mlarm {
namespace {

double size_or_zero(const Path& path) {
  std::error_code absent;
  const std::uintmax_t size = std::filesystem::file_size(path, absent);
  return absent ? 0 : double(size);
}

}  // namespace

double frames_to_come(const Run& run) {
  const double duration = std::max(0.0, run.settings().end - run.frame_time());
  return std::ceil(duration / run.settings().save_every.value() * (1 - time_rounding)) + 1;
}

Index least_frame_points(const Run& run) {
  const bool chosen = run.settings().tolerance && !run.settings().keep_points;
  return chosen ? Problem().points : run.problem().shape_points();
}

double frame_bytes(const Run& run, Index points) {
  const Problem& problem = run.problem();
  const auto vesicles = double(problem.vesicles.shapes.size());
  return sizeof(double) *
         (1 + (3 * vesicles + 2 * double(problem.particles.size())) * double(points) +
          2 * double(problem.tracers.size()) + (problem.flow.recycles() ? 2 * vesicles : 0) +
          3 * double(problem.flow.walls.size()));
}

void check_room_for_frames(const Run& run, const Path& out, bool extending) {
  constexpr double most_frames = 1e8;
  constexpr double small_run = 100e6;  // bytes; it is quickly tried, and room for it easily made
  const double frames = frames_to_come(run);
  // Every frame gets the points of the start. A count past the limit need not wait for that.
  const Index start_points = frames > most_frames ? 0 : most_points(run.state().shapes);
  const double added = frames * frame_bytes(run, std::max(least_frame_points(run), start_points));
  const std::string size = fmt::format("gives {:.3g} frames, or {}", frames, size_text(added));
  if (frames > most_frames) {
    throw KeyError("time.save_every", fmt::format("{}; the limit is {:.0f} frames. Save less often",
                                                  size, most_frames));
  }
  const Path file = std::filesystem::absolute(link_target(out));
  std::error_code unknown;
  const std::filesystem::space_info disk = std::filesystem::space(file.parent_path(), unknown);
  if (unknown || disk.capacity == 0) return;
  const double kept = extending ? size_or_zero(file) : 0;
  const double needed = 2 * (kept + added);  // with the spare
  const double room =
      double(disk.available) + size_or_zero(file) + size_or_zero(file.string() + ".spare");
  if (needed <= room) return;
  const std::string cause = fmt::format(
      "{}. With its spare copy the run file needs {}, and the limit is the {} that is free for {}",
      size, size_text(needed), size_text(room), out.string());
  if (needed < small_run) return notice("time.save_every {}", cause);
  throw KeyError("time.save_every", cause + ". Save less often, or write to another disk");
}

}  // namespace mlarm
