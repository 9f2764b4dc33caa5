#include "apps/program.hpp"
#include "io/field_table.hpp"
#include "io/run_tables.hpp"

static int command(int argc, char** argv) {
  using namespace mlarm;
  Program program("analyze", "Measures a run, and writes a CSV table.",
                  "  analyze vesicles run.h5\n  analyze walls run.h5 --out torque.csv\n"
                  "  analyze field run.h5 --grid 200 --out flow.csv");
  std::string run;
  std::string out;
  bool overwrite = false;
  const RunTable* chosen = nullptr;
  program.require_subcommand(1);
  const auto add_command = [&](const std::string& name, const std::string& summary) {
    CLI::App* command = program.add_subcommand(name, summary)->fallthrough();
    command->add_option("RUN", run, "A run file from simulate")->required();
    command->add_option("--out", out, "The file to write (default: standard output)");
    command->add_flag("--overwrite", overwrite, "Replace an existing file");
    return command;
  };
  for (const RunTable& table : run_tables()) {
    add_command(table.name, table.summary)->callback([&chosen, &table] { chosen = &table; });
  }
  FieldRequest request;
  CLI::App* field = add_command("field", "The fluid's velocity on a grid, at one frame");
  field->add_option("--frame", request.frame, "Counted from 0 (default: the last)");
  field->add_option("--grid", request.side, "Points along each side")
      ->check(CLI::Range(2, 2000))
      ->capture_default_str();
  field
      ->add_option("--box", request.box, "X0 Y0 X1 Y1 (default: the walls, or around the vesicles)")
      ->expected(4);
  return program.run(argc, argv, [&] {
    if (!out.empty()) prepare_output(out, overwrite);
    const std::string csv =
        chosen != nullptr ? chosen->csv(RunReader(run)) : field_table(run, request);
    if (out.empty()) {
      fmt::print("{}", csv);
    } else {
      write_text(out, csv);
    }
  });
}

int main(int argc, char** argv) { return mlarm::exit_status_of(command, argc, argv); }
