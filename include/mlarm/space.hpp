#pragma once

// The public interface of mlarm in three dimensions. What this header declares keeps working in
// every later release.

#include "simulation/space_run.hpp"
