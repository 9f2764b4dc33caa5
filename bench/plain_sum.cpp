#include "bench/plain_sum.hpp"

#include <cmath>

namespace mlarm::bench {

void plain_stokeslet_sum(int count, const float* position, const float* force, int begin, int end,
                         float* velocity) {
  for (int i = begin; i < end; ++i) {
    float ux = 0;
    float uy = 0;
    for (int j = 0; j < count; ++j) {
      const float rx = position[i] - position[j];
      const float ry = position[count + i] - position[count + j];
      const float squared = rx * rx + ry * ry + 1e-12F;
      const float along = (rx * force[j] + ry * force[count + j]) / squared;
      const float logarithm = -0.5F * std::log(squared);
      ux += logarithm * force[j] + along * rx;
      uy += logarithm * force[count + j] + along * ry;
    }
    velocity[i] = ux;
    velocity[count + i] = uy;
  }
}

}  // namespace mlarm::bench
