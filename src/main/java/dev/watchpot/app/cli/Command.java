package dev.watchpot.app.cli;

import dev.watchpot.app.config.ConfigException;
import java.io.IOException;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;

/**
 * One command of the program: its flags, its exit statuses and its work. {@link Syntax} lists them
 * all.
 */
interface Command {
  String NOT_RUNNING = "The daemon is not running, or cannot be asked.";
  String DAMAGED = "The saved state is damaged, or from a newer version.";

  /** The help, the man page and the completion are made from this. */
  CommandSpec syntax();

  /** Returns what its exit statuses mean, where that differs from the usual 0, 1 and 2. */
  default Map<String, String> exitStatuses() {
    return Map.of();
  }

  /** Returns the exit status. */
  int run(Arguments given) throws ConfigException, IOException, InterruptedException;
}
