package dev.watchpot.app.cli;

import static dev.watchpot.app.cli.Syntax.command;
import static dev.watchpot.app.cli.Syntax.flag;
import static dev.watchpot.app.cli.Syntax.withState;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.control.Fleet;
import dev.watchpot.app.control.FleetText;
import dev.watchpot.app.control.Page;
import dev.watchpot.app.control.StatusText;
import dev.watchpot.app.daemon.Exit;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.kafka.FleetStatus;
import dev.watchpot.deliver.kafka.Topic;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import picocli.CommandLine.Model.CommandSpec;

/** Says whether all is well, on this host or in a fleet. */
final class StatusCommand implements Command {

  @Override
  public CommandSpec syntax() {
    return withState(
            command(
                "status", "Say whether all is well.", "watchpot status", "watchpot status --fleet"))
        .addOption(
            flag(
                "--fleet",
                "List all hosts in the config's Kafka topic, and find those that need attention."))
        .addOption(flag("--json", "Print one JSON object."));
  }

  @Override
  public Map<String, String> exitStatuses() {
    return Map.of(
        "0",
        "All is well, or there are only notes.",
        "1",
        "Something needs attention, or asking failed.",
        "3",
        NOT_RUNNING);
  }

  @Override
  public int run(Arguments given) throws ConfigException, IOException {
    if (given.has("--fleet")) {
      return ofFleet(given);
    }
    Optional<Json> status = given.askDaemon(Json.of("command", "status"), Arguments.QUICK);
    Page page = Arguments.page();
    if (status.isEmpty()) {
      Optional<String> whyCannotAsk = given.whyCannotAsk();
      page.line(
              Page.Tone.BAD,
              whyCannotAsk.isPresent() ? "Watchpot cannot be asked." : "Watchpot is not running.")
          .line("    -> " + given.noAnswer());
      given.print(Json.of("running", false, "healthy", false, "cannot_ask", whyCannotAsk), page);
      return Exit.NOT_RUNNING;
    }
    StatusText.write(status.get(), page);
    given.print(status.get(), page);
    return status.get().flag("healthy") ? Exit.DONE : Exit.NO;
  }

  private static int ofFleet(Arguments given) throws ConfigException, IOException {
    Topic topic = given.topic();
    Json hosts;
    try {
      hosts = FleetStatus.read(topic, Stdio::complain, Instant::now);
    } catch (IOException e) {
      // A silent host gives the same exit status, so the message must tell the two apart.
      throw new IOException(
          "cannot read the topic, so nothing is known about any host: " + Words.why(e), e);
    }
    Json fleet = Fleet.of(topic.name(), hosts, ZoneId.systemDefault());
    Page page = Arguments.page();
    FleetText.write(fleet, page);
    given.print(fleet, page);
    return fleet.flag("healthy") ? Exit.DONE : Exit.NO;
  }
}
