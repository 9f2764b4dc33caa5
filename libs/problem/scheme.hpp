#pragma once

// Internal: this header may change in any release.

namespace mlarm {

/// How a run steps. model/model_choice.hpp decides it from the settings and the problem.
enum class Scheme {
  error_control,  ///< the default. All others take fixed steps
  fast_split,     ///< a split step with the networks of a `fast` model
  paper_split,    ///< the same with those of a `paper` model
  exact_split,    ///< the same with exact operators
  implicit,       ///< a coupled, implicit step
};

}  // namespace mlarm
