#include "loop/job.hpp"

namespace mlarm {

Job::Job(const Options& options, const std::function<std::unique_ptr<Engine>()>& make_engine)
    : options_(options),
      recording_(options.out ? std::make_unique<Recording>(*options.out, options.if_exists)
                             : nullptr),
      engine_(make_engine()),
      loop_(*engine_) {
  if (recording_) loop_.watch(*recording_);
  if (!options.verify) return;
  verification_ = engine_->new_verification();
  loop_.watch(*verification_);
}

}  // namespace mlarm
