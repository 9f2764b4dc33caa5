#pragma once

#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <functional>

#include "support/error.hpp"
#include "support/parallel.hpp"

namespace mlarm {

inline constexpr int bad_input_status = 2;

/// Runs a command, and turns its failure into one line and an exit status: 2 for bad input, else 1.
inline int exit_status_of(int (*command)(int, char**), int argc, char** argv) {
  static_cast<void>(std::setvbuf(stdout, nullptr, _IOLBF, 0));  // keeps a log in order
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));  // a limit on file size is then a failed write
  try {
    return command(argc, argv);
  } catch (const std::exception& error) {
    const char* folder_end = std::strrchr(argv[0], '/');
    static_cast<void>(std::fprintf(stderr, "%s: %s\n",
                                   folder_end != nullptr ? folder_end + 1 : argv[0], error.what()));
    return dynamic_cast<const InputError*>(&error) != nullptr ? bad_input_status : 1;
  }
}

/// The options that the executables share.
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
    add_option("--device", cuda, "Where networks and sums run (default: cpu)")
        ->transform(
            CLI::Transformer(std::map<std::string, std::string>{{"cpu", "0"}, {"cuda", "1"}})
                .description(""))
        ->transform(CLI::IsMember({"cpu", "cuda"}, CLI::ignore_case))
        ->type_name("TEXT");
  }

  /// Reads the command line, and then does `work`.
  int run(int argc, char** argv, const std::function<void()>& work) {
    try {
      parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      return exit(error) == 0 ? 0 : bad_input_status;
    }
    set_thread_count(threads_);
    work();
    return 0;
  }

 private:
  int threads_ = 0;
};

}  // namespace mlarm
