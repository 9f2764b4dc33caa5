#pragma once

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <cstdio>
#include <functional>

#include "support/error.hpp"
#include "support/parallel.hpp"

namespace mlarm {

/// What the executables share: --help, --version, --threads, and the exit status
/// (0 done, 2 bad input, 1 any other failure).
class Program : public CLI::App {
 public:
  Program(const std::string& name, const std::string& summary, const std::string& examples)
      : CLI::App(summary, name) {
    footer("Examples:\n" + examples);
    set_version_flag("--version", name + " " MLARM_VERSION);
    add_option("--threads", threads_, "Threads to use (default: every available CPU)")
        ->check(CLI::Range(1, 4096));
  }

  void add_set_option(std::vector<std::string>& overrides) {
    add_option("--set", overrides, "KEY=VALUE: replaces a value of the config")
        ->allow_extra_args(false);
  }

  void add_device_option(bool& cuda) {
    add_option("--device", cuda, "Where the networks run (default: cpu)")
        ->transform(
            CLI::Transformer(std::map<std::string, std::string>{{"cpu", "0"}, {"cuda", "1"}})
                .description(""))
        ->transform(CLI::IsMember({"cpu", "cuda"}, CLI::ignore_case))
        ->type_name("TEXT");
  }

  int run(int argc, char** argv, const std::function<void()>& work) {
    constexpr int bad_input = 2;
    static_cast<void>(std::setvbuf(stdout, nullptr, _IOLBF, 0));  // keeps a log in order
    try {
      parse(argc, argv);
      set_thread_count(threads_);
      work();
      return 0;
    } catch (const CLI::ParseError& error) {
      return exit(error) == 0 ? 0 : bad_input;
    } catch (const std::exception& error) {
      fmt::print(stderr, "{}: {}\n", get_name(), error.what());
      return dynamic_cast<const InputError*>(&error) != nullptr ? bad_input : 1;
    }
  }

 private:
  int threads_ = 0;
};

}  // namespace mlarm
