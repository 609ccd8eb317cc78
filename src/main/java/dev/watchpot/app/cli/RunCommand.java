package dev.watchpot.app.cli;

import static dev.watchpot.app.cli.Syntax.command;
import static dev.watchpot.app.cli.Syntax.config;
import static dev.watchpot.app.cli.Syntax.once;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.daemon.Daemon;
import java.io.IOException;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;

/** Runs the daemon. */
final class RunCommand implements Command {
  static final Map<String, String> STATUSES =
      Map.of(
          "0",
          "Every watch stopped as bored, or --once finished.",
          "1",
          "A failure that a restart may cure.",
          "3",
          "As 0, but events are still undelivered.",
          "4",
          DAMAGED,
          "130, 143",
          "Stopped in good order by SIGINT, SIGTERM.");

  @Override
  public CommandSpec syntax() {
    return command(
            "run",
            "Run the daemon. SIGHUP makes it read its config again.",
            "watchpot run -c watchpot.yaml",
            "watchpot run --once")
        .addOption(config())
        .addOption(once());
  }

  @Override
  public Map<String, String> exitStatuses() {
    return STATUSES;
  }

  @Override
  public int run(Arguments given) throws ConfigException, IOException, InterruptedException {
    return new Daemon(given.has("--once")).run(given.configPath());
  }
}
