#include "analysis/exports.hpp"
#include "analysis/run_tables.hpp"
#include "apps/commands.hpp"
#include "apps/program.hpp"
#include "problem/particle_kinds.hpp"
#include "space/analysis/saved_run.hpp"
#include "storage/resources.hpp"

namespace mlarm {
namespace {

/// The subcommands, and the options that they fill in.
class Analyze : public Program {
 public:
  Analyze()
      : Program(
            "analyze", "Measures, exports or draws a run, even while it is still going.",
            "  analyze vesicles run.h5\n  analyze viscosity run.h5 --from 0.5 --out viscosity.csv\n"
            "  analyze field run.h5 --grid 200 --out flow.csv\n  analyze paraview run.h5 --out "
            "view\n"
            "  analyze plot run.h5 angle y\n  analyze movie run.h5") {
    require_subcommand(1);
    add_tables();
    add_exports();
    add_picture("snapshot", "A picture of one frame")
        ->add_option("--frame", field_.frame, frame_help);
    add_picture("plot", "Measurements against time")
        ->add_option("COLUMN", columns_,
                     "Of any table against time, or as in rigid_bodies.angle (default: y, angle)");
    add_picture("movie", "An animated GIF, or with ffmpeg an MP4");
  }

  std::function<void()> action;
  int status = 0;

 private:
  static constexpr const char* frame_help =
      "Counted from 0, or from the end if negative (default: the last)";

  CLI::App* add_command(const std::string& name, const std::string& summary,
                        const std::string& output, const std::function<void()>& work) {
    CLI::App* command = add_subcommand(name, summary)->fallthrough();
    command->add_option("RUN", run_, "A run file from simulate")->required();
    command->add_option("--out", out_, "Where to write (default: " + output + ")");
    command->add_flag("--overwrite", overwrite_, "Replace what is there");
    return command->callback([this, work] { action = work; });
  }

  CLI::App* with_times(CLI::App* command) {
    command->add_option("--from", selection_.from, "The first time to take");
    command->add_option("--to", selection_.to, "The last time to take");
    return command;
  }

  CLI::App* with_direction(CLI::App* command) {
    command
        ->add_option("--across", across_,
                     "Default: radius in a tube, and in Couette and vortex flow; else y")
        ->transform(CLI::IsMember({"x", "y", "z", "radius"}, CLI::ignore_case));
    return command;
  }

  CLI::App* with_kind(CLI::App* command) {
    std::vector<std::string> names{"red_cells", "capsules", "vesicles"};
    for (const ParticleKind* kind : particle_kinds()) names.push_back(kind->group);
    command
        ->add_option("--kind", kind_,
                     "What to measure (default: vesicles, or in 3D the first kind)")
        ->check(CLI::IsMember(names));
    return command;
  }

  CLI::App* with_grid(CLI::App* command, int least) {
    command
        ->add_option(
            "--grid", field_.side,
            least > 0 ? "Points along each side" : "Points along each side; 0 for no fields")
        ->check(CLI::Range(least, 2000))
        ->capture_default_str();
    command
        ->add_option("--box", field_.box,
                     "X0 Y0 X1 Y1 (default: the walls, or around the vesicles)")
        ->expected(4);
    command->add_option(
        "--plane", plane_,
        "In three dimensions: x, y or z, or such as z=0.5 (default: z, through the particles)");
    return command;
  }

  Selection plane_selection() const {
    Selection chosen = selection_;
    chosen.across = across_named(across_);
    chosen.kind = kind_named(kind_.empty() ? "vesicles" : kind_);
    return chosen;
  }

  space::Selection span() const {
    return {selection_.from, selection_.to,        across_, selection_.bins, selection_.means,
            kind_,           selection_.population};
  }
  space::PlaneRequest plane() const { return {field_.frame, field_.side, field_.box, plane_}; }

  bool has_three_dimensions() const {
    const bool has_three = space::is_run(run_);
    if (!has_three && !plane_.empty())
      throw InputError("--plane: is for a run in three dimensions");
    return has_three;
  }

  /// Refuses to replace the run itself, or unasked any other file.
  void prepare(const Path& out) const {
    std::error_code absent;
    if (std::filesystem::equivalent(out, run_, absent))
      throw InputError("--out: {} is the run itself", run_);
    prepare_output(out, overwrite_);
  }

  Path out_or(const char* extension) const {
    return out_.empty() ? Path(run_).replace_extension(extension) : Path(out_);
  }

  CLI::App* add_table(const std::string& name, const std::string& summary,
                      const std::function<std::string()>& in_plane) {
    const auto csv = [this, name, in_plane] {
      if (!has_three_dimensions()) return in_plane();
      const space::SavedRun run(run_);
      return name == "field" ? space::field_table(run, plane())
                             : space::table_of(run, name, span());
    };
    return add_command(name, summary, "standard output", [this, csv] {
      if (out_.empty()) return fmt::print("{}", csv());
      prepare(out_);
      write_text(link_target(out_), csv());
    });
  }

  void add_tables() {
    for (const RunTable& table : run_tables()) {
      add_table(table.name, table.summary, [this, &table] { return table.csv(RunReader(run_)); });
    }
    for (const SelectionTable& table : selection_tables()) {
      CLI::App* command = with_times(add_table(table.name, table.summary, [this, &table] {
        if ((selection_.means && !table.takes.means) || (!kind_.empty() && !table.takes.kind) ||
            (selection_.population > 0 && !table.takes.population))
          throw InputError("{}: takes that option only for a run in three dimensions", table.name);
        return table.csv(SavedRun(run_), plane_selection());
      }));
      const bool is_motion = table.name == "motion";
      if (table.takes.across) with_direction(command);
      if (table.takes.population || table.takes.kind || is_motion) with_kind(command);
      if (table.takes.population || is_motion)
        command
            ->add_option("--population", selection_.population,
                         "Measure only these particles; from 1")
            ->check(CLI::PositiveNumber);
      if (table.takes.bins)
        command->add_option("--bins", selection_.bins)
            ->check(CLI::Range(1, 100'000))
            ->capture_default_str();
      if (table.takes.means || is_motion)
        command->add_flag("--mean", selection_.means, "Give means over time, with standard errors");
    }
    for (const std::string name : {"red_cells", "capsules"}) {
      with_times(add_table(name, "Their motion, shape and energies, in three dimensions",
                           [this, name]() -> std::string {
                             const RunReader readable(run_);
                             throw InputError("{}: has two dimensions, and so no {}", run_, name);
                           }));
    }
    with_grid(add_table("field", "Velocity, pressure and vorticity on a grid, at one frame",
                        [this] { return field_table(run_, field_); }),
              2)
        ->add_option("--frame", field_.frame, frame_help);
  }

  void add_exports() {
    const auto paraview = [this] {
      if (field_.side == 1) throw InputError("--grid: must be 0, or at least 2");
      const auto write = [this](const auto& run, const auto& times, const auto& grid) {
        prepare(out_or("paraview") / "run.pvd");
        export_paraview(run, times, grid, out_or("paraview"));
      };
      if (has_three_dimensions()) {
        write(space::SavedRun(run_), span(), plane());
      } else {
        write(SavedRun(run_), selection_, field_);
      }
      fmt::print("wrote {}\n", (out_or("paraview") / "run.pvd").string());
    };
    with_times(with_grid(
        add_command("paraview", "A time series for ParaView", "the folder RUN.paraview", paraview),
        0));
    const auto ves2d = [this] {
      if (has_three_dimensions())
        throw InputError("{}: has three dimensions, and Ves2D only two", run_);
      prepare(out_or("bin"));
      export_ves2d_with(
          header_numbers_ == 8 ? Ves2dHeader::eight_numbers : Ves2dHeader::four_numbers,
          SavedRun(run_), selection_, link_target(out_or("bin")));
      fmt::print("wrote {}\n", out_or("bin").string());
    };
    with_times(add_command("ves2d", "A .bin file as Ves2D writes it", "RUN.bin", ves2d))
        ->add_option("--header", header_numbers_,
                     "The layout, by the numbers in its header: 8 for that of bioflume/ves2d")
        ->check(CLI::IsMember({4, 8}))
        ->capture_default_str();
  }

  CLI::App* add_picture(const std::string& name, const std::string& summary) {
    const char* extension = name == "movie" ? "gif" : name == "plot" ? "plot.png" : "png";
    return add_command(name, summary, std::string("RUN.") + extension, [this, name, extension] {
      has_three_dimensions() ? void(space::RunReader(run_)) : void(RunReader(run_));
      // The plotting tool checks the output's name, since it may have to complete it.
      std::vector<std::string> words{"--out=" + out_or(extension).string()};
      if (overwrite_) words.emplace_back("--overwrite");
      if (name == "snapshot") words.push_back(fmt::format("--frame={}", field_.frame));
      if (name == "plot")
        words.push_back("--analyze=" + std::filesystem::read_symlink("/proc/self/exe").string());
      words.insert(words.end(), {"--", run_});
      words.insert(words.end(), columns_.begin(), columns_.end());
      status = run_plotting_tool(name + ".py", words);
    });
  }

  std::string run_;
  std::string out_;
  std::string plane_, across_, kind_;
  bool overwrite_ = false;
  int header_numbers_ = 4;
  Selection selection_;
  FieldRequest field_;
  std::vector<std::string> columns_;
};

}  // namespace
}  // namespace mlarm

int mlarm::analyze_command(int argc, char** argv) {
  Analyze program;
  const int status = program.run(argc, argv, [&] { program.action(); });
  return status != 0 ? status : program.status;
}

#ifndef MLARM_WITHOUT_MAIN
int main(int argc, char** argv) {
  return mlarm::exit_status_of(mlarm::analyze_command, argc, argv);
}
#endif
