#include "apps/commands.hpp"
#include "apps/program.hpp"
#include "simulation/command.hpp"
#include "simulation/planned_model.hpp"
#include "simulation/space_command.hpp"
#include "space/config/run_config.hpp"

int mlarm::simulate_command(int argc, char** argv) {
  Program program("simulate", "Simulates cells, drops and rigid bodies in Stokes flow.",
                  "  simulate configs/examples/couette.yaml --out run.h5\n"
                  "  simulate device.yaml --check\n"
                  "  simulate device.yaml --resume --set time.end=2\n"
                  "  simulate configs/reference/shear.yaml --set time.tolerance=1e-6");
  std::string config;
  std::string out = "run.h5";
  std::vector<std::string> overrides;
  RunOptions options;
  program.add_option("CONFIG", config, "A YAML file; see docs/configuration.md")->required();
  program.add_option("--out", out, "The run file to write")->capture_default_str();
  program.add_set_option(overrides);
  program.add_device_option(options.cuda);
  CLI::Option* overwrite =
      program.add_flag("--overwrite", options.overwrite, "Replace an existing run file");
  program.add_flag("--resume", options.resume, "Go on from the run file's checkpoint")
      ->excludes(overwrite);
  program.add_flag("--verify", options.verify, "Run it again at a tighter tolerance, and compare");
  program.add_flag("--strict", options.strict,
                   "End with status 3 after a warning or a failed verdict");
  program.add_flag("--profile", options.profile, "Print the time of a step, phase by phase");
  bool check = false;
  program.add_flag("--check", check,
                   "Only check the config, draw the start and estimate the run time");
  std::tuple<std::string, double, double> plan;
  const CLI::Option* planned =
      program
          .add_option("--check-model", plan,
                      "Only check that the run would use the model that datagen --plan describes")
          ->delimiter(',')
          ->type_name("KIND,LEAST,MOST");
  return program.run(argc, argv, [&] {
    if (planned->count() > 0) {
      const auto& [kind, least, most] = plan;
      return check_planned_model(config, overrides, {kind, least, most});
    }
    const Section root = Section::load(config, overrides);
    options.out = out;
    const auto catch_signals = [&] {
      on_stop_signals(note_stop);  // the run then stops between steps, and saves its state
      options.interrupted = [] { return stop_was_asked != 0; };
    };
    if (space::has_three_dimensions(root)) {
      if (check) return space::check_simulation(root, options);
      catch_signals();
      return space::run_simulation(root, options);
    }
    const RunConfig checked(root);
    if (check) return check_simulation(checked, options);
    catch_signals();
    run_simulation(checked, options);
  });
}

#ifndef MLARM_WITHOUT_MAIN
int main(int argc, char** argv) {
  return mlarm::exit_status_of(mlarm::simulate_command, argc, argv);
}
#endif
