#include "support/parallel.hpp"
#include "tests/fuzz/readers.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  mlarm::set_thread_count(1);
  mlarm::is_readable({reinterpret_cast<const char*>(data), size});
  return 0;
}
