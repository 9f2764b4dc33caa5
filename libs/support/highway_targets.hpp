#pragma once

// Internal: this header may change in any release.

// Include this before any header of Highway. Our kernels keep vectors in structures and arrays, and
// lay data out for a lane count that is known when they are compiled. Instruction sets whose vector
// length is found at run time allow neither, so an Arm CPU with SVE runs the NEON kernels.
#define HWY_DISABLED_TARGETS (HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
