#include "storage/swapped_file.hpp"

#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

TEST(SwappedFile, AReaderKeepsItsCopyAndAFailedChangeLeavesNoTrace) {
  const TemporaryFolder scratch;
  const Path path = scratch / "count.h5";
  const auto count_up = [](Hdf5File& file) {
    file.set_number("count", file.has_attribute("count") ? file.number<double>("count") + 1 : 1);
  };
  const auto count = [&] { return Hdf5File(path, Hdf5File::Mode::read).number<double>("count"); };
  SwappedFile file(path, false);
  for (int j = 0; j < 3; ++j) file.apply(count_up);
  const Hdf5File early(path, Hdf5File::Mode::read);
  for (int j = 0; j < 3; ++j) file.apply(count_up);
  EXPECT_EQ(early.number<double>("count"), 3);
  const auto fail_halfway = [&](Hdf5File& spare) {
    count_up(spare);
    throw std::runtime_error("full");
  };
  EXPECT_THROW(file.apply(fail_halfway), std::runtime_error);
  EXPECT_EQ(count(), 6);
  file.apply(count_up);
  EXPECT_EQ(count(), 7);
}

}  // namespace
}  // namespace mlarm
