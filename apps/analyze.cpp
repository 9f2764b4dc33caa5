#include "apps/program.hpp"
#include "io/run_tables.hpp"

static int command(int argc, char** argv) {
  using namespace mlarm;
  Program program("analyze", "Measures a run, and writes a CSV table.",
                  "  analyze vesicles run.h5\n  analyze walls run.h5 --out torque.csv");
  std::string run;
  std::string out;
  bool overwrite = false;
  const RunTable* chosen = nullptr;
  program.require_subcommand(1);
  for (const RunTable& table : run_tables()) {
    CLI::App* command = program.add_subcommand(table.name, table.summary)->fallthrough();
    command->add_option("RUN", run, "A run file from simulate")->required();
    command->add_option("--out", out, "The file to write (default: standard output)");
    command->add_flag("--overwrite", overwrite, "Replace an existing file");
    command->callback([&chosen, &table] { chosen = &table; });
  }
  return program.run(argc, argv, [&] {
    if (!out.empty()) prepare_output(out, overwrite);
    const std::string csv = chosen->csv(RunReader(run));
    if (out.empty()) {
      fmt::print("{}", csv);
    } else {
      write_text(out, csv);
    }
  });
}

int main(int argc, char** argv) { return mlarm::exit_status_of(command, argc, argv); }
