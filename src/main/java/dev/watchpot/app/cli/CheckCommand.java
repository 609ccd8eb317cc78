package dev.watchpot.app.cli;

import static dev.watchpot.app.cli.Syntax.command;
import static dev.watchpot.app.cli.Syntax.config;

import dev.watchpot.app.config.AbsentPaths;
import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.Settings;
import dev.watchpot.app.daemon.Exit;
import dev.watchpot.app.daemon.Stdio;
import java.io.IOException;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;

/** Checks a config, and prints the settings in effect. */
final class CheckCommand implements Command {

  @Override
  public CommandSpec syntax() {
    return command(
            "check",
            "Validate a config and print the settings in effect.",
            "watchpot check -c watchpot.yaml")
        .addOption(config());
  }

  @Override
  public Map<String, String> exitStatuses() {
    return Map.of("0", "The config is valid, even if there are warnings.");
  }

  @Override
  public int run(Arguments given) throws ConfigException, IOException {
    Settings settings = given.config().check();
    settings.warnings().forEach(Stdio::complain);
    AbsentPaths.warnings(settings).forEach(Stdio::complain);
    Stdio.print(settings.effective());
    return Exit.DONE;
  }
}
