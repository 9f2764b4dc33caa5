#include "support/lanes.hpp"

#include <cstdlib>

namespace mlarm {

[[gnu::noinline]] bool uses_avx2() {
#if defined(__x86_64__)
  static const bool usable = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                             std::getenv("MLARM_NO_AVX2") == nullptr;
  return usable;
#else
  return false;
#endif
}

}  // namespace mlarm
