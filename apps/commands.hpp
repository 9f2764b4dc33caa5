#pragma once

// The work of two executables, which the Python package holds too.

namespace mlarm {

int simulate_command(int argc, char** argv);
int analyze_command(int argc, char** argv);

}  // namespace mlarm
