package dev.watchpot.app.cli;

import static dev.watchpot.app.cli.Syntax.command;
import static dev.watchpot.app.cli.Syntax.json;
import static dev.watchpot.app.cli.Syntax.once;
import static dev.watchpot.app.cli.Syntax.repeated;
import static dev.watchpot.app.cli.Syntax.value;
import static dev.watchpot.app.cli.Syntax.words;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.Flags;
import dev.watchpot.app.config.WatchKey;
import dev.watchpot.app.daemon.Daemon;
import dev.watchpot.base.text.UsageException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Watches with flags in place of a config file. */
final class WatchCommand implements Command {

  @Override
  public CommandSpec syntax() {
    CommandSpec watch =
        command(
            "watch",
            "Watch files or folders, with flags in place of a config file.",
            "watchpot watch .",
            "watchpot watch --bored-after never --diff public /etc",
            "watchpot watch --bored-after 10s incoming && echo quiet",
            "watchpot watch --include '*.c' --exec make --per batch src");
    watch.addPositional(
        words("PATH", "0..*", "1..*", "A file, a folder, or a pattern with a * or {a,b}."));
    WatchKey.ALL.forEach(key -> watch.addOption(option(key)));
    return watch
        .addOption(
            repeated(
                    "--exclude-from",
                    "FILE",
                    "Exclude what a file such as .gitignore lists. May be repeated.")
                .build())
        .addOption(json())
        .addOption(
            value(
                    "--exec",
                    "COMMAND",
                    "Run this with sh for each change; the file is \"$WATCHPOT_PATH\".")
                .build())
        .addOption(
            value(
                    "--per",
                    "WORD",
                    "Run the command once per event (the default), or per batch. With --settle, a batch waits that long for more.")
                .completionCandidates(List.of("event", "batch"))
                .build())
        .addOption(
            value(
                    "--state-dir",
                    "DIR",
                    "Save state here, to catch up after downtime and keep history.")
                .build())
        .addOption(once());
  }

  @Override
  public Map<String, String> exitStatuses() {
    return RunCommand.STATUSES;
  }

  @Override
  public int run(Arguments given) throws ConfigException, IOException, InterruptedException {
    return new Daemon(given.has("--once"))
        .run(flags(given).read(Path.of("").toAbsolutePath(), System.getenv()));
  }

  private static Flags flags(Arguments given) {
    var flags = new Flags(given.positionals());
    for (WatchKey key : WatchKey.ALL) {
      if (given.has("--" + key.name())) {
        flags.set(key, given.all("--" + key.name()));
      }
    }
    flags.excludeFrom(given.all("--exclude-from"));
    given.option("--state-dir").ifPresent(flags::stateDir);
    if (given.has("--per") && !given.has("--exec")) {
      throw new UsageException("--per says how often a command runs; name one with --exec");
    }
    given
        .option("--exec")
        .ifPresent(command -> flags.exec(command, given.option("--per").orElse("event")));
    if (given.has("--json")) {
      flags.json();
    }
    return flags;
  }

  private static OptionSpec option(WatchKey key) {
    OptionSpec.Builder option = repeated("--" + key.name(), key.label(), key.help());
    if (key.label().equals(WatchKey.SWITCH)) {
      option
          .arity("0..1")
          .preprocessor(
              (rest, command, self, info) -> {
                // Alone it means yes, and must not swallow a path.
                if (" ".equals(info.get("separator"))
                    && (rest.isEmpty() || !WatchKey.isSwitchValue(rest.peek()))) {
                  rest.push("yes");
                }
                return false;
              });
    }
    return option.build();
  }
}
