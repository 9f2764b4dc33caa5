#pragma once

// The public interface of mlarm. docs/library.md is its manual. What the headers below declare
// keeps working in every later release. Include this one, since they may move.

// A problem, and how to solve it
#include "drop/drop.hpp"
#include "marching/signal.hpp"
#include "particle/kind.hpp"
#include "particle/material.hpp"
#include "problem/channel.hpp"
#include "problem/device.hpp"
#include "problem/flows.hpp"
#include "problem/particle_kinds.hpp"
#include "problem/periodic.hpp"
#include "problem/problem.hpp"
#include "problem/random_fill.hpp"
#include "problem/settings.hpp"
#include "rigid/rigid_body.hpp"

// The same from a YAML config, and curves from files
#include "config/run_config.hpp"
#include "import/curve_file.hpp"

// Running it
#include "problem/suspension.hpp"
#include "simulation/progress_display.hpp"
#include "simulation/recorder.hpp"
#include "simulation/run.hpp"
#include "simulation/simulation.hpp"
#include "state/state.hpp"

// Measuring a state, or a saved run
#include "geometry/curve.hpp"
#include "geometry/curve_distance.hpp"
#include "geometry/lattice.hpp"
#include "geometry/measures.hpp"
#include "geometry/shapes.hpp"
#include "runfile/run_file.hpp"
#include "stepping/fluid/field.hpp"
#include "stokes/domain.hpp"
#include "vesicle/observables.hpp"

// Errors, notices and threads
#include "support/error.hpp"
#include "support/notice.hpp"
#include "support/parallel.hpp"
