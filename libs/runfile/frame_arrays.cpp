#include "runfile/frame_arrays.hpp"

#include "geometry/fourier.hpp"
#include "runfile/state_io.hpp"

namespace mlarm {
namespace {

/// Frames on their way to the file, which takes many small ones faster together.
class FrameBlock {
 public:
  FrameBlock(Hdf5File& file, const std::string& prefix, std::size_t first)
      : file_(file), prefix_(prefix), first_(first) {}

  void add(const FrameShapes& frame) {
    constexpr std::size_t most_values = 1U << 20U;
    for (const Curve& shape : frame.shapes)
      positions_.insert(positions_.end(), as_pairs(shape), as_pairs(shape) + 2 * shape.size());
    for (const ScalarField& each : frame.tension)
      tensions_.insert(tensions_.end(), each.begin(), each.end());
    ++count_;
    if (positions_.size() > most_values) flush();
  }

  void flush() {
    if (count_ == 0) return;
    write_rows(file_, prefix_ + "position", first_, count_, positions_.data());
    if (prefix_.empty()) write_rows(file_, "tension", first_, count_, tensions_.data());
    first_ += std::exchange(count_, 0);
    positions_.clear();
    tensions_.clear();
  }

 private:
  Hdf5File& file_;
  const std::string& prefix_;
  std::size_t first_;
  std::size_t count_ = 0;
  std::vector<double> positions_;
  std::vector<double> tensions_;
};

FrameShapes read_first_points(const Hdf5File& file, const std::string& prefix, std::size_t frame,
                              std::size_t points) {
  const std::size_t count = file.extent(prefix + "position")[1];
  FrameShapes result{
      fields_from_pairs(
          read_finite(file, prefix + "position", {frame, 0, 0, 0}, {1, count, points, 2}), points),
      {}};
  if (!prefix.empty()) return result;
  const auto values = read_finite(file, "tension", {frame, 0, 0}, {1, count, points});
  for (std::size_t first = 0; first < values.size(); first += points)
    result.tension.emplace_back(ScalarField::Map(&values[first], Index(points)));
  return result;
}

void widen_frames(Hdf5File& file, const std::string& prefix, std::size_t frames,
                  std::size_t points) {
  const Extent old = file.extent(prefix + "position");
  file.set_extent(prefix + "position", {frames, old[1], points, 2});
  if (prefix.empty()) file.set_extent("tension", {frames, old[1], points});
  FrameBlock block(file, prefix, 0);
  for (std::size_t frame = 0; frame < frames; ++frame)
    block.add(at_points(read_first_points(file, prefix, frame, old[2]), Index(points)));
  block.flush();
}

}  // namespace

Index most_points(const std::vector<Curve>& shapes) {
  Index most = 0;
  for (const Curve& shape : shapes) most = std::max(most, shape.size());
  return most;
}

FrameShapes at_points(FrameShapes frame, Index points) {
  for (Curve& shape : frame.shapes) {
    if (shape.size() != points) shape = resample(shape, points);
  }
  for (ScalarField& tension : frame.tension) {
    if (tension.size() != points) tension = resample_scalar(tension, points);
  }
  return frame;
}

void create_frame_arrays(Hdf5File& file, const std::string& prefix, std::size_t vesicles,
                         std::size_t points) {
  // Created without points, the arrays can grow along that axis too.
  const std::size_t block = std::max<std::size_t>(vesicles, 1);
  file.create<double>(prefix + "position", {0, vesicles, 0, 2}, {1, block, points, 2});
  if (prefix.empty()) file.create<double>("tension", {0, vesicles, 0}, {1, block, points});
  file.set_extent(prefix + "position", {0, vesicles, points, 2});
  if (prefix.empty()) file.set_extent("tension", {0, vesicles, points});
}

void append_frames(Hdf5File& file, const std::string& prefix, std::size_t first,
                   const std::vector<FrameShapes>& frames) {
  auto points = Index(file.extent(prefix + "position")[2]);
  FrameBlock block(file, prefix, first);
  for (std::size_t k = 0; k < frames.size(); ++k) {
    if (most_points(frames[k].shapes) > points) {
      block.flush();
      points = most_points(frames[k].shapes);
      widen_frames(file, prefix, first + k, points);
    }
    block.add(at_points(frames[k], points));
  }
  block.flush();
}

FrameShapes read_frame(const Hdf5File& file, std::size_t frame, const std::string& prefix) {
  return read_first_points(file, prefix, frame, file.extent(prefix + "position")[2]);
}

}  // namespace mlarm
