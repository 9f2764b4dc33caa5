#pragma once

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <cstdio>
#include <cstring>
#include <functional>

#include "loop/stop_signals.hpp"
#include "support/error.hpp"
#include "support/gpu_choice.hpp"
#include "support/notice.hpp"
#include "support/parallel.hpp"
#include "support/text.hpp"

namespace mlarm {

inline constexpr int bad_input_status = 2;
inline constexpr int inaccurate_status = 3;

#ifdef MLARM_CUDA
inline constexpr bool built_with_cuda = true;
#else
inline constexpr bool built_with_cuda = false;
#endif

/// Runs a command, and turns its failure into one line and an exit status.
inline int exit_status_of(int (*command)(int, char**), int argc, char** argv) {
  static_cast<void>(std::setvbuf(stdout, nullptr, _IOLBF, 0));  // keeps a log in order
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));  // a limit on file size is then a failed write
  if (getpid() == 1) on_stop_signals(stop_at_once);
  const auto fail = [&](const char* cause, int status) {
    const char* folder_end = std::strrchr(argv[0], '/');
    static_cast<void>(
        std::fprintf(stderr, "%s: %s\n", folder_end != nullptr ? folder_end + 1 : argv[0], cause));
    return status;
  };
  try {
    const int status = command(argc, argv);
    if (std::fflush(stdout) == 0 && std::ferror(stdout) == 0) return status;
    return fail("the standard output cannot be written", 1);
  } catch (const InputError& error) {
    return fail(error.what(), bad_input_status);
  } catch (const AccuracyFailure& error) {
    return fail(error.what(), inaccurate_status);
  } catch (const std::bad_alloc&) {
    return fail("out of memory", 1);
  } catch (const std::exception& error) {
    return fail(error.what(), 1);
  }
}

/// A whole number without its leading zeros, for which CLI11 would read it as octal.
inline std::string without_leading_zeros(const std::string& given) {
  std::string number(trimmed(given));
  const std::size_t first = number.starts_with('-') || number.starts_with('+') ? 1 : 0;
  while (number.size() > first + 1 && number[first] == '0' && std::isdigit(number[first + 1]) != 0)
    number.erase(first, 1);
  return number;
}

/// The options that the executables share.
class Program : public CLI::App {
 public:
  Program(const std::string& name, const std::string& summary, const std::string& examples)
      : CLI::App(summary, name) {
    footer("Examples:\n" + examples);
    set_version_flag("--version", name + " " MLARM_VERSION + (built_with_cuda ? " with CUDA" : ""));
    add_option("--threads", threads_,
               "Threads to use (default: OMP_NUM_THREADS, or every available CPU)")
        ->check(CLI::Range(1, 4096));
  }

  void add_set_option(std::vector<std::string>& overrides) {
    add_option("--set", overrides, "KEY=VALUE: replaces a value of the config")
        ->allow_extra_args(false);
  }

  void add_device_option(bool& cuda) {
    const auto choose = [&cuda](const std::string& given) {
      const std::string name = CLI::detail::to_lower(given);
      const std::string number = name.starts_with("cuda:") ? name.substr(5) : "";
      const bool is_numbered = !number.empty() && number.size() <= 2 &&
                               number.find_first_not_of("0123456789") == std::string::npos;
      if (name != "cpu" && name != "cuda" && !is_numbered) {
        throw CLI::ValidationError("--device",
                                   "must be cpu, cuda or cuda:N with N from 0 to 99, not " + given);
      }
      cuda = name != "cpu";
      chosen_gpu = is_numbered ? std::stoi(number) : 0;
    };
    add_option_function<std::string>(
        "--device", choose, "Where networks and sums run: cpu (the default), cuda, or cuda:N");
  }

  /// Reads the command line, and then does `work`.
  int run(int argc, char** argv, const std::function<void()>& work) {
    read_integers_as_decimal(*this);
    std::vector<std::string> words;  // in reverse, as CLI11 takes them
    for (int j = argc - 1; j > 0; --j) {
      std::string& word = words.emplace_back(argv[j]);
      if (word.starts_with("-.") && parse_number(word)) word.insert(1, "0");  // or it is a flag
    }
    try {
      parse(words);
    } catch (const CLI::ParseError& error) {
      return exit(error) == 0 ? 0 : bad_input_status;
    }
    if (threads_ > most_threads) notice("--threads: taking the limit of {}", most_threads);
    set_thread_count(std::min(threads_, most_threads));
    work();
    return 0;
  }

 private:
  static void read_integers_as_decimal(CLI::App& app) {
    for (CLI::Option* option : app.get_options()) {
      const std::string type = option->get_type_name();
      if (type.starts_with("INT") || type.starts_with("UINT"))
        option->transform(without_leading_zeros);
    }
    for (CLI::App* each : app.get_subcommands(nullptr)) read_integers_as_decimal(*each);
  }

  int threads_ = 0;
};

}  // namespace mlarm
