#include "io/capacity.hpp"

#include <fmt/format.h>

#include "support/machine.hpp"
#include "support/notice.hpp"

namespace mlarm {
namespace {

std::string size_text(double bytes) {
  const char* unit = "kB";
  bytes /= 1e3;
  for (const char* larger : {"MB", "GB", "TB", "PB"}) {
    if (bytes < 999.5) break;
    bytes /= 1e3;
    unit = larger;
  }
  return fmt::format("{:.3g} {}", bytes, unit);
}

double size_or_zero(const Path& path) {
  std::error_code absent;
  const std::uintmax_t size = std::filesystem::file_size(path, absent);
  return absent ? 0 : double(size);
}

/// Whether each vesicle gets dense matrices, at least to find the first flow.
bool has_exact_blocks(const Section& root) {
  return (root.has("solver") && root.word("solver") != "mlarm") ||
         (root.has("model") && (root.word("model") == "paper" || root.word("model") == "paper16"));
}

}  // namespace

double frame_count(double duration, double interval) {
  return std::ceil(std::max(0.0, duration) / interval * (1 - 1e-9)) + 1;
}

double frame_bytes(const RunConfig& config) {
  const auto vesicles = double(config.vesicles.shapes.size());
  return sizeof(double) *
         (1 + 3 * vesicles * double(config.points()) + (config.flow.recycling ? 2 * vesicles : 0) +
          3 * double(config.flow.walls.size()));
}

void check_room_for_frames(const RunConfig& config, double interval, const Path& out,
                           double start) {
  constexpr double small_run = 100e6;  // bytes; it is quickly tried, and room for it easily made
  const double frames = frame_count(config.end - start, interval);
  const double added = frames * frame_bytes(config);
  const Section time = config.source.section("time");
  const std::string size = fmt::format("gives {:.3g} frames, or {}", frames, size_text(added));
  if (frames > most_frames) {
    time.refuse("save_every",
                fmt::format("{}; the limit is {:.0f} frames. Save less often", size, most_frames));
  }
  const Path file = std::filesystem::absolute(link_target(out));
  std::error_code unknown;
  const std::filesystem::space_info disk = std::filesystem::space(file.parent_path(), unknown);
  if (unknown || disk.capacity == 0) return;
  const double kept = start > 0 ? size_or_zero(file) : 0;
  const double needed = 2 * (kept + added);  // with the spare
  const double room =
      double(disk.available) + size_or_zero(file) + size_or_zero(file.string() + ".spare");
  if (needed <= room) return;
  const std::string cause = fmt::format(
      "{}. With its spare copy the run file needs {}, and the limit is the {} that is free for {}",
      size, size_text(needed), size_text(room), out.string());
  if (needed < small_run) return notice("time.save_every {}", cause);
  time.refuse("save_every", cause + ". Save less often, or write to another disk");
}

void check_memory(const Section& root, double vesicles, Index points) {
  // Bytes for each point. Runs of 32 to 512 points took 1,500 to 2,000 with the fast model, and
  // 140 to 200 times the number of points with exact blocks.
  const double per_point = std::max(1200.0, has_exact_blocks(root) ? 130 * double(points) : 0);
  const double needed = vesicles * double(points) * per_point;
  const double limit = memory_limit();
  if (needed <= limit) return;
  root.refuse("vesicles",
              fmt::format("{:.0f} vesicles of {} points need at least {} of memory, and the limit "
                          "here is {}. Use fewer vesicles or points",
                          vesicles, points, size_text(needed), size_text(limit)));
}

}  // namespace mlarm
