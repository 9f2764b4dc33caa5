#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "analysis/field_table.hpp"
#include "analysis/run_tables.hpp"
#include "apps/commands.hpp"
#include "apps/program.hpp"
#include "problem/particle_kinds.hpp"
#include "python/bindings/interpreter.hpp"
#include "simulation/run.hpp"
#include "space/analysis/saved_run.hpp"
#include "storage/hdf5_turn.hpp"
#include "storage/host.hpp"

namespace mlarm::python {
namespace {

nb::object error_class(const char* name) { return nb::module_::import_("mlarm.errors").attr(name); }

void translate_errors(const std::exception_ptr& raised, void* /*payload*/) {
  const auto raise = [](const char* name, const char* text) {
    PyErr_SetObject(
        error_class(name).ptr(),
        nb::steal(PyUnicode_DecodeUTF8(text, std::ssize(std::string_view(text)), "replace")).ptr());
  };
  try {
    std::rethrow_exception(raised);
  } catch (const InputError& error) {
    raise("InputError", error.what());
  } catch (const RunFailure& error) {
    raise("RunFailure", error.what());
  }
}

/// The keys of an entry that say how to read a drawing or an image.
nb::dict reading_options(const Section& entry) {
  nb::dict options;
  for (const char* key : {"layer", "units"}) {
    if (entry.has(key)) options[key] = entry.word(key);
  }
  if (entry.has("join")) options["join"] = entry.positive("join");
  if (entry.has("frame")) options["frame"] = entry.whole_number("frame");
  if (entry.has("invert")) options["invert"] = entry.flag("invert", false);
  if (entry.has("scale")) options["scale"] = entry.positive("scale");
  if (entry.has("fluid_at")) options["fluid_at"] = entry.numbers("fluid_at", 2);
  return options;
}

std::optional<Host::Outlines> read_foreign_outlines(const Section& entry, bool walls) {
  const nb::gil_scoped_acquire gil;
  const nb::object found = hook("read_outlines")(entry.path("file"), walls, reading_options(entry));
  if (found.is_none()) return {};
  if (nb::isinstance<nb::str>(found)) throw InputError("{}", nb::cast<std::string>(found));
  Host::Outlines outlines;
  for (const nb::handle each : found) {
    const VectorField points = to_field(nb::cast<Pairs>(each));
    outlines.emplace_back(points.begin(), points.end());
  }
  return outlines;
}

/// h5py may call the very HDF5 that we do, from other threads. It holds this lock while it does.
void share_the_lock_of_h5py() {
  const nb::handle lock = nb::object(nb::module_::import_("h5py._objects").attr("phil")).release();
  host().lock_hdf5 = [lock](bool take) {
    const nb::gil_scoped_acquire gil;
    const nb::error_scope pending;  // a file may be closed on the way out of a failure
    lock.attr(take ? "acquire" : "release")();
  };
}

int run_command(const std::string& name, std::vector<std::string> words) {
  words.insert(words.begin(), "mlarm " + name);
  std::vector<char*> pointers;
  pointers.reserve(words.size());
  for (std::string& word : words) pointers.push_back(word.data());
  const nb::gil_scoped_release released;
  return exit_status_of(name == "simulate" ? simulate_command : analyze_command, int(words.size()),
                        pointers.data());
}

std::string table_text(const Path& path, const nb::object& function, const std::string& name,
                       double from, double to, const std::string& across, Index bins, bool means,
                       const std::string& kind, std::int64_t population, int threads) {
  const UnsteadyFlow flow = to_flow(function);
  const AtWork working(threads);
  if (space::is_run(path))
    return space::table_of(space::SavedRun(path), name,
                           {from, to, across, bins, means, kind, population});
  SavedRun run(path);
  run.program_flow = flow;
  const auto own = std::ranges::find(run_tables(), name, &RunTable::name);
  const auto chosen = std::ranges::find(selection_tables(), name, &SelectionTable::name);
  if (population != 0 && (own != run_tables().end() || !chosen->takes.population))
    throw InputError("population: is for distribution, layers and haematocrit, not for {}", name);
  if (own != run_tables().end()) return own->csv(run);
  return chosen->csv(run, {from, to, across_named(across), bins, means,
                           kind_named(kind.empty() ? "vesicles" : kind), population});
}

std::vector<std::string> table_names() {
  std::vector<std::string> names;
  for (const RunTable& table : run_tables()) names.push_back(table.name);
  for (const SelectionTable& table : selection_tables()) names.push_back(table.name);
  return names;
}

/// The rows of the grid, each point as x, y, u, v, pressure and vorticity.
NumpyArray field_values(const Path& path, const nb::object& function, std::int64_t frame,
                        Index side, const std::vector<double>& box, int threads) {
  const UnsteadyFlow flow = to_flow(function);
  std::vector<double> values;
  {
    const AtWork working(threads);
    SavedRun run(path);
    run.program_flow = flow;
    const GridField grid = grid_field(run, run.suspension(), {frame, side, box});
    for (Index j = 0; j < side * side; ++j) {
      const double wet = grid.wet[j] != 0 ? 1 : std::numeric_limits<double>::quiet_NaN();
      const Complex u = wet * grid.fluid.velocity[j];
      values.insert(values.end(), {grid.point(j).real(), grid.point(j).imag(), u.real(), u.imag(),
                                   wet * grid.fluid.pressure[j], wet * grid.fluid.vorticity[j]});
    }
  }
  return to_array(values, {std::size_t(side), std::size_t(side), 6});
}

/// The rows of the grid, each point with the columns of a `PlaneField`; and the plane's normal.
nb::tuple plane_values(const Path& path, std::int64_t frame, Index side,
                       const std::vector<double>& box, const std::string& plane, int threads) {
  const space::PlaneField field = [&] {
    const AtWork working(threads);
    return space::plane_field(space::SavedRun(path), {frame, side, box, plane});
  }();
  const std::vector<double> values(field.values.data(), field.values.data() + field.values.size());
  return nb::make_tuple(
      to_array(values, {std::size_t(side), std::size_t(side), std::size_t(field.values.cols())}),
      field.normal);
}

/// Its text, and the bytes that this was read from.
nb::tuple read_config(const Path& path) {
  for (;;) {
    const std::string bytes = read_bytes(path);
    const std::string text = read_text(path);
    if (read_bytes(path) != bytes) continue;
    return nb::make_tuple(nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace")),
                          nb::bytes(bytes.data(), bytes.size()));
  }
}

void check_run_file(const Path& path) {
  const AtWork working(1);
  space::is_run(path) ? void(space::RunReader(path)) : void(RunReader(path));
}

}  // namespace
}  // namespace mlarm::python

NB_MODULE(_core, module) {
  using namespace mlarm;
  using namespace mlarm::python;
  using namespace nb::literals;
  nb::set_leak_warnings(false);  // a program may end while it still holds simulations
  nb::register_exception_translator(translate_errors);
  host().data_folder = nb::cast<Path>(hook("data_folder")());
  host().read_outlines = read_foreign_outlines;
  host().plot = [](const std::string& script, const std::vector<std::string>& arguments) {
    const nb::gil_scoped_acquire gil;
    return nb::cast<int>(hook("plot")(script, arguments));
  };
  if (!hdf5_is_thread_safe()) share_the_lock_of_h5py();
  module.attr("version") = MLARM_VERSION;
  watch_the_exit();
  bind_session(module);
  module.def("check_kind", [](const std::string& name) { kind_named(name); });
  module.def("read_config", read_config);
  module.def("run_command", run_command);
  module.def("check_run_file", check_run_file);
  module.def("default_threads", default_thread_count);
  module.def("plane_field", plane_values);
  module.def("table_names", table_names);
  module.def("table", table_text, "path"_a, "flow"_a.none(), "name"_a, "start"_a, "end"_a,
             "across"_a, "bins"_a, "mean"_a, "kind"_a, "population"_a, "threads"_a);
  module.def("field", field_values, "path"_a, "flow"_a.none(), "frame"_a, "grid"_a, "box"_a,
             "threads"_a);
}
