#include <gtest/gtest.h>

#include <numeric>
#include <thread>

#include "storage/hdf5_file.hpp"
#include "storage/hdf5_turn.hpp"
#include "support/error.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

void write_and_read_back(const Path& path, double first) {
  std::vector<double> values(600);
  std::iota(values.begin(), values.end(), first);
  {
    Hdf5File file(path, Hdf5File::Mode::create);
    file.set_format("test", 1);
    file.create<double>("growing", {0, 3}, {10, 3});
    file.set_rows("growing", 200);
    file.write_part("growing", {0, 0}, {200, 3}, values.data());
    file.write("group/whole", {600}, values.data());
    file.close();
  }
  const Hdf5File file(path, Hdf5File::Mode::read);
  file.expect_format("test", 1);
  file.expect_whole("growing");
  EXPECT_EQ(file.read<double>("growing"), values);
  EXPECT_EQ(file.read<double>("group/whole"), values);
  EXPECT_THROW(file.number<double>("missing"), InputError);
}

TEST(Hdf5Threads, EachMayUseItsOwnFile) {
#ifdef MLARM_UNSAFE_HDF5
  ASSERT_FALSE(hdf5_is_thread_safe());
#endif
  const TemporaryFolder folder;
  std::vector<std::jthread> threads(6);
  for (std::size_t k = 0; k < threads.size(); ++k) {
    threads[k] = std::jthread([&, k] {
      for (int round = 0; round < 60; ++round)
        write_and_read_back(folder / fmt::format("{}.h5", k), double(100 * k + round));
    });
  }
}

}  // namespace
}  // namespace mlarm
