package dev.watchpot.app.cli;

import static dev.watchpot.app.cli.Syntax.command;
import static dev.watchpot.app.cli.Syntax.withState;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.control.Page;
import dev.watchpot.app.daemon.Exit;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;

/** Has the daemon read its config again. */
final class ReloadCommand implements Command {

  @Override
  public CommandSpec syntax() {
    return withState(
        command(
            "reload",
            "Make the daemon read its config again, and wait for the outcome.",
            "watchpot reload"));
  }

  @Override
  public Map<String, String> exitStatuses() {
    return Map.of(
        "0",
        "The new config is in force.",
        "2",
        "Wrong usage or config. The old config stays in force.",
        "3",
        NOT_RUNNING);
  }

  @Override
  public int run(Arguments given) throws ConfigException, IOException {
    Json outcome = given.askDaemon(Json.of("command", "reload"), Arguments.SLOW).orElse(null);
    if (outcome == null) {
      Stdio.complain(
          (given.canAskDaemon() ? "there is nothing to reload: " : "cannot ask for a reload: ")
              + given.noAnswer());
      return Exit.NOT_RUNNING;
    } else if (!outcome.texts("mistakes").isEmpty()) {
      outcome.texts("mistakes").forEach(Stdio::complain);
      Stdio.complain("not reloaded; the old config stays in force");
      return Exit.USAGE;
    }
    outcome.texts("warnings").forEach(Stdio::complain);
    Page page = Arguments.page().line("Reloaded " + outcome.text("config").orElse("") + ".");
    outcome
        .texts("late")
        .forEach(
            watch -> page.line("The watch " + watch + " has not finished its first sweep yet."));
    Stdio.print(page.toString());
    return Exit.DONE;
  }
}
