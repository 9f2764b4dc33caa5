#pragma once

// Internal: this header may change in any release.

#include <unistd.h>

#include <array>
#include <csignal>

namespace mlarm {

/// The signals by which a user, a closed terminal or a job scheduler asks a program to stop.
inline constexpr std::array stop_signals{SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU};

inline volatile std::sig_atomic_t stop_was_asked = 0;

/// Does what the signal does without a handler. Process 1, as in a container, must do that itself,
/// since Linux gives it no default actions.
extern "C" inline void stop_at_once(int number) {
  if (getpid() == 1) _exit(128 + number);
  static_cast<void>(std::signal(number, SIG_DFL));
  static_cast<void>(std::raise(number));
}

/// A second Ctrl-C or SIGTERM does not wait. The other signals come again by themselves: SIGXCPU
/// every second, and SIGHUP from both the terminal and the shell.
extern "C" inline void note_stop(int number) {
  stop_was_asked = 1;
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));  // what reads our output may have ended first
  if (number == SIGINT || number == SIGTERM) static_cast<void>(std::signal(number, stop_at_once));
}

/// SIGHUP stays ignored under `nohup`.
inline void on_stop_signals(void (*handler)(int)) {
  for (const int number : stop_signals) {
    struct sigaction before {};
    sigaction(number, nullptr, &before);
    if (number != SIGHUP || before.sa_handler != SIG_IGN)
      static_cast<void>(std::signal(number, handler));
  }
}

}  // namespace mlarm
