package dev.watchpot.app.cli;

import static dev.watchpot.app.cli.Syntax.command;
import static dev.watchpot.app.cli.Syntax.flag;
import static dev.watchpot.app.cli.Syntax.positional;
import static dev.watchpot.app.cli.Syntax.value;
import static dev.watchpot.app.cli.Syntax.withState;
import static dev.watchpot.app.cli.Syntax.words;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.base.text.UsageException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;

/** Marks changes as planned. */
final class ExpectCommand implements Command {

  @Override
  public CommandSpec syntax() {
    CommandSpec expect =
        command(
            "expect",
            "Mark changes as planned, for a time or while a command runs.",
            "watchpot expect patching --for 2h /etc/nginx",
            "watchpot expect 'deploy 42' /srv/www -- ./deploy.sh",
            "watchpot expect --end patching");
    expect
        .usageMessage()
        .customSynopsis(
            "watchpot expect [OPTIONS] LABEL [PATH...] [-- COMMAND...]",
            "       watchpot expect [OPTIONS] --end [LABEL]");
    return withState(
        expect
            .addPositional(
                positional("LABEL", "0", "0..1", "The name of the work, which its events get.")
                    .build())
            .addPositional(words("PATH", "1..*", "0..*", "Only these paths and all below them."))
            .addOption(
                value(
                        "--for",
                        "DURATION",
                        "For this long, and 7d at most (default 1h, or until the command ends).")
                    .build())
            .addOption(flag("--end", "Close the windows with this label, or all of them.")));
  }

  @Override
  public Map<String, String> exitStatuses() {
    return Map.of(
        "0",
        "The window was opened, or closed.",
        "1",
        "With --end, no open window has that label. Or asking failed.",
        "3",
        NOT_RUNNING,
        "126, 127",
        "COMMAND cannot be run, or was not found.",
        "any",
        "Once COMMAND has run, the status is its own.");
  }

  @Override
  public int run(Arguments given) throws ConfigException, IOException, InterruptedException {
    List<String> rest = given.rest();
    var windows = new WindowClient(given);
    if (given.has("--end")) {
      if (!rest.isEmpty() || given.has("--for") || !given.positionals(1).isEmpty()) {
        throw new UsageException("--end takes a label, and no path, --for or command");
      }
      return windows.end();
    } else if (given.positional(0).isEmpty()) {
      throw new UsageException("name the work, as in: watchpot expect patching --for 2h");
    } else if (rest.size() == 1) {
      throw new UsageException("a command must follow --");
    }
    return rest.isEmpty() ? windows.forSomeTime() : windows.around(rest.subList(1, rest.size()));
  }
}
