package dev.watchpot.app.cli;

import static dev.watchpot.app.cli.Syntax.command;
import static dev.watchpot.app.cli.Syntax.flag;
import static dev.watchpot.app.cli.Syntax.json;
import static dev.watchpot.app.cli.Syntax.repeated;
import static dev.watchpot.app.cli.Syntax.value;
import static dev.watchpot.app.cli.Syntax.withState;
import static dev.watchpot.app.cli.Syntax.words;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.base.text.UsageException;
import java.io.IOException;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;

/** Prints saved events. */
final class HistoryCommand implements Command {

  @Override
  public CommandSpec syntax() {
    return withState(
            command(
                "history",
                "Print saved events, oldest first.",
                "watchpot history --since 12h /etc",
                "watchpot history --since '2026-12-20 18:00' --until 2026-12-21",
                "watchpot history --event deleted --json",
                "watchpot history --since yesterday --summary"))
        .addPositional(words("PATH", "0..*", "0..*", "Only these paths and all below them."))
        .addOption(
            value(
                    "--since",
                    "WHEN",
                    "From then on: 2h, today, yesterday, 18:30, or a date with or without a time.")
                .build())
        .addOption(value("--until", "WHEN", "Up to then. A date counts to its end.").build())
        .addOption(repeated("--watch", "NAME", "Only this watch. May be repeated.").build())
        .addOption(repeated("--event", "TYPE", "Only this type of event. May be repeated.").build())
        .addOption(
            value("--by", "NAME", "Only changes by this user, login, process or parent.").build())
        .addOption(
            repeated(
                    "--skip",
                    "KIND",
                    "Leave out planned, packaged or generated changes, unless notable.")
                .build())
        .addOption(
            repeated(
                    "--only",
                    "KIND",
                    "Of the changes, only those that are notable, sensitive or of rights.")
                .build())
        .addOption(flag("--fleet", "Read all hosts' events from the config's Kafka topic."))
        .addOption(
            repeated("--host", "NAME", "With --fleet, only this host. May be repeated.").build())
        .addOption(
            value("--cursor-file", "FILE", "Print only what is new since the last run with FILE.")
                .build())
        .addOption(flag("--follow", "Go on printing new events."))
        .addOption(flag("--summary", "Print one page, with what matters most first."))
        .addOption(json());
  }

  @Override
  public Map<String, String> exitStatuses() {
    return Map.of("4", DAMAGED);
  }

  @Override
  public int run(Arguments given) throws ConfigException, IOException, InterruptedException {
    if (given.has("--summary") && (given.has("--follow") || given.has("--json"))) {
      throw new UsageException("--summary is one page for people; leave out --follow and --json");
    }
    if (given.has("--host") && !given.has("--fleet")) {
      throw new UsageException("--host chooses among many hosts; add --fleet");
    }
    if (given.has("--cursor-file") && given.has("--fleet")) {
      throw new UsageException(
          "--cursor-file keeps a place in one state folder; with --fleet, use --since");
    }
    if (given.has("--cursor-file") && given.has("--until")) {
      throw new UsageException(
          "--cursor-file would pass over the events after --until for good; leave out one of them");
    }
    return new HistoryPrinter(given).run();
  }
}
