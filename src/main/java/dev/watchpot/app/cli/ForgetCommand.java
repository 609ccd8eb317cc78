package dev.watchpot.app.cli;

import static dev.watchpot.app.cli.Syntax.command;
import static dev.watchpot.app.cli.Syntax.flag;
import static dev.watchpot.app.cli.Syntax.positional;
import static dev.watchpot.app.cli.Syntax.withState;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.daemon.Exit;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.deliver.kafka.FleetForgetting;
import dev.watchpot.state.Forgetting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Map;
import picocli.CommandLine.Model.CommandSpec;

/** Drops what is saved of a watch or a path, or takes a host off the list of a fleet. */
final class ForgetCommand implements Command {

  @Override
  public CommandSpec syntax() {
    return withState(
            command(
                "forget",
                "Drop what is saved of a watch or a path, or take a host off the fleet's list.",
                "watchpot forget backups /mnt/old-nas",
                "watchpot forget --fleet web7"))
        .addOption(
            flag("--fleet", "Take a host off the list of status --fleet, until it is heard again."))
        .addPositional(
            positional("WATCH", "0", "1", "The watch's name, or with --fleet the host's.").build())
        .addPositional(positional("PATH", "1", "0..1", "Only this path and all below it.").build());
  }

  @Override
  public Map<String, String> exitStatuses() {
    return Map.of("4", DAMAGED);
  }

  @Override
  public int run(Arguments given) throws ConfigException, IOException {
    if (given.has("--fleet")) {
      return forgetHost(given);
    }
    String watch = given.positional(0).orElseThrow();
    Path path = given.positional(1).map(Arguments::absolute).orElse(null);
    if (given
        .askDaemon(Arguments.request("forget", path).with("watch", watch), Arguments.SLOW)
        .isEmpty()) {
      Forgetting.forget(given.savedState(), watch, path);
    }
    Arguments.printLine(
        "forgot "
            + (path == null ? "" : Names.of(path) + " in ")
            + "the watch "
            + watch
            + "; what is there now is not reported as new");
    return Exit.DONE;
  }

  private static int forgetHost(Arguments given) throws ConfigException, IOException {
    if (given.positional(1).isPresent()) {
      throw new UsageException("forget --fleet takes one host, and no path; leave out the rest");
    }
    String host = given.positional(0).orElseThrow();
    FleetForgetting.forget(given.topic(), host, Stdio::complain);
    Arguments.printLine(
        "forgot the host "
            + host
            + "; its events stay, and it is listed again when it sends another");
    return Exit.DONE;
  }
}
