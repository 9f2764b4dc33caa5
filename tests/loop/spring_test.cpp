// All that the loop gives to an engine, tried on one that knows nothing of Stokes flow.

#include "tests/loop/spring.hpp"

#include <gmock/gmock.h>

#include <thread>

#include "loop/job_command.hpp"
#include "loop/progress_watcher.hpp"
#include "loop/stop_signals.hpp"
#include "loop/time_estimate.hpp"
#include "tests/temporary_folder.hpp"

namespace mlarm {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;
using IfFileExists = Recording::IfExists;

/// Does something after each step.
class EachStep final : public Watcher {
 public:
  explicit EachStep(std::function<void(RunLoop&)> call) : call_(std::move(call)) {}
  void after_step(RunLoop& loop, double /*duration*/) override { call_(loop); }

 private:
  std::function<void(RunLoop&)> call_;
};

std::unique_ptr<Job> spring_job(const Path& out, const Spring::Settings& settings,
                                bool verify = false) {
  return std::make_unique<Job>(Job::Options{out, IfFileExists::resume, verify},
                               [&] { return std::make_unique<Spring>(settings); });
}

/// What the command prints, or the message of its failure.
std::string command_output(const std::function<std::unique_ptr<Job>()>& set_up,
                           const CommandOptions& options = {}) {
  std::string failure;
  testing::internal::CaptureStdout();
  try {
    run_job(set_up, options);
  } catch (const std::runtime_error& error) {
    failure = error.what();
  }
  return testing::internal::GetCapturedStdout() + failure;
}

std::vector<double> stored_array(const Path& path, const std::string& name = "spring/state") {
  return Hdf5File(path, Hdf5File::Mode::read).read<double>(name);
}

class SpringRun : public testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(spring_job(folder / "unbroken.h5", {})->loop().to_end());
    unbroken = stored_array(folder / "unbroken.h5");
  }

  TemporaryFolder folder;
  Path out = folder / "run.h5";
  std::vector<double> unbroken;
};

TEST_F(SpringRun, ItsFramesAreOnTimeAndKeepTheTolerance) {
  const std::vector<double> times = stored_array(folder / "unbroken.h5", "time");
  ASSERT_EQ(times.size(), 21);
  for (std::size_t k = 0; k < times.size(); ++k) {
    EXPECT_EQ(times[k], 0.5 * double(k));
    const std::complex<double> found{unbroken[2 * k], unbroken[2 * k + 1]};
    EXPECT_LT(std::abs(found - std::exp(Spring::rate * times[k])), 1e-5 * std::max(1.0, times[k]));
  }
}

TEST_F(SpringRun, ResumesBitForBitWhereverItStopped) {
  int pieces = 0;
  for (bool arrived = false; !arrived; ++pieces) {
    int steps = 0;
    EachStep stopper([&](RunLoop& loop) {
      if (++steps == 7) loop.stop();
    });
    const std::unique_ptr<Job> job = spring_job(out, {});
    job->loop().watch(stopper);
    arrived = job->loop().to_end();
  }
  EXPECT_GT(pieces, 10);
  EXPECT_EQ(stored_array(out), unbroken);
  EXPECT_THAT(command_output([&] { return spring_job(out, {.tolerance = 1e-3}); }),
              HasSubstr("tolerance differs from the stored config"));
}

TEST_F(SpringRun, ASignalStopsItWithACheckpoint) {
  EachStep signaller([](RunLoop& loop) {
    if (loop.engine().time() > 3.1) static_cast<void>(std::raise(SIGUSR1));
  });
  const auto signalled = [&] {
    std::unique_ptr<Job> job = spring_job(out, {});
    job->loop().watch(signaller);
    return job;
  };
  on_stop_signals(note_stop);
  EXPECT_THAT(command_output(signalled, {.interrupted = [] { return stop_was_asked != 0; }}),
              ContainsRegex("interrupted.*frames up to t = 3 and a checkpoint"));
  on_stop_signals(SIG_DFL);
  stop_was_asked = 0;
  EXPECT_THAT(command_output([&] { return spring_job(out, {}); }),
              ContainsRegex("resuming at t = 3\\.[0-9]+\na spring to t = 10\nwrote"));
  EXPECT_EQ(stored_array(out), unbroken);
}

TEST_F(SpringRun, ItsFileOutlivesAKillAndAFailureAndKeepsOthersOut) {
  EachStep killer([](RunLoop& loop) {
    if (loop.engine().time() > 1) std::this_thread::sleep_for(std::chrono::milliseconds(20));
    if (loop.engine().time() > 4) static_cast<void>(std::raise(SIGKILL));
  });
  const auto killed = [&] {
    const std::unique_ptr<Job> job = spring_job(out, {});
    job->loop().watch(killer);
    job->loop().to_end();
  };
  EXPECT_EXIT(killed(), testing::KilledBySignal(SIGKILL), "");
  EXPECT_GT(stored_array(out, "time").back(), 0);
  EXPECT_THAT(command_output([&] { return spring_job(out, {.breaks_at = 6.2}); }),
              ContainsRegex("has broken.*frames up to t = 6$"));
  const std::unique_ptr<Job> job = spring_job(out, {});
  EXPECT_THROW(spring_job(out, {}), FileBusy);
  job->loop().to_end();
  EXPECT_EQ(stored_array(out), unbroken);
}

TEST_F(SpringRun, VerifyTellsAnHonestEngineFromOneThatLies) {
  EXPECT_THAT(command_output([&] { return spring_job(out, {}, true); }),
              HasSubstr("\nverify: holds"));
  EXPECT_THAT(command_output([&] { return spring_job(folder / "lying.h5", {.care = 1e-3}, true); },
                             {.strict = true}),
              ContainsRegex("\nverify: fails.*\n--strict: the verdict has failed"));
}

TEST_F(SpringRun, AWarningComesOnceAndIsKeptInTheFile) {
  std::vector<std::string> heard;
  const NoticeScope listening([&](const std::string& text) { heard.push_back(text); });
  spring_job(out, {.end = 30})->loop().to_end();
  EXPECT_THAT(heard, testing::ElementsAre(HasSubstr("warning: it has nearly stopped: little")));
  const std::unique_ptr<Job> again = spring_job(out, {.end = 30});
  EXPECT_THAT(again->engine().warnings.lines(), testing::ElementsAre(heard[0]));
  EXPECT_THROW(spring_job(folder / "huge.h5", {.end = 1e9}), KeyError);
}

TEST(Spring, ShowsItsProgressAndEstimatesItsTime) {
  Spring spring({.end = 20});
  RunLoop loop(spring);
  ProgressWatcher progress;
  EachStep slow([](RunLoop&) { std::this_thread::sleep_for(std::chrono::milliseconds(25)); });
  loop.watch(progress);
  loop.watch(slow);
  testing::internal::CaptureStderr();
  const std::string estimate = estimate_run_time(loop, 4);
  EXPECT_THAT(testing::internal::GetCapturedStderr(),
              ContainsRegex("simulating: +[0-9]+ %.*steps, order [1-5]"));
  EXPECT_LT(spring.time(), 20);
  EXPECT_THAT(estimate, ContainsRegex("s to .* on 1 thread, for about [0-9]+ steps"));
}

}  // namespace
}  // namespace mlarm
