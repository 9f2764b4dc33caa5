// clang-tidy reads this before a file that includes Torch. Clang instantiates constexpr functions
// at once, and Torch 1.13 uses std::vector<IValue> before IValue is complete, so here vector is not
// constexpr.
#include <algorithm>
#include <memory>
#include <string>

#pragma push_macro("_GLIBCXX20_CONSTEXPR")
#undef _GLIBCXX20_CONSTEXPR
#define _GLIBCXX20_CONSTEXPR
#define __fill_a1 __fill_bits  // <algorithm> has declared it constexpr
#include <vector>
#undef __fill_a1
#pragma pop_macro("_GLIBCXX20_CONSTEXPR")
