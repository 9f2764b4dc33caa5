#include "loop/disk_space.hpp"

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

void check_room_for_frames(double frames, double frame_bytes, const Path& out, bool extending) {
  constexpr double small_run = 100e6;  // bytes; it is quickly tried, and room for it easily made
  const double added = frames * frame_bytes;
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
