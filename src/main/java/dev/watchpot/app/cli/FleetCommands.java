package dev.watchpot.app.cli;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.control.Fleet;
import dev.watchpot.app.control.FleetText;
import dev.watchpot.app.control.Page;
import dev.watchpot.app.daemon.Exit;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.kafka.FleetForgetting;
import dev.watchpot.deliver.kafka.FleetStatus;
import dev.watchpot.deliver.kafka.Topic;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneId;

/** The commands on the list of a topic's hosts. */
record FleetCommands(Arguments given) {
  int status() throws ConfigException, IOException {
    Topic topic = given.topic();
    Json hosts;
    try {
      hosts = FleetStatus.read(topic, Stdio::complain, Instant::now);
    } catch (IOException e) {
      // The exit status is that of a silent host, so the words must make the difference.
      throw new IOException(
          "cannot read the topic, so nothing is known about any host: " + Words.why(e), e);
    }
    Json fleet = Fleet.of(topic.name(), hosts, ZoneId.systemDefault());
    Page page = Asking.page();
    FleetText.write(fleet, page);
    Stdio.print(given.has("--json") ? fleet + "\n" : page.toString());
    return fleet.flag("healthy") ? Exit.DONE : Exit.NO;
  }

  int forget() throws ConfigException, IOException {
    if (given.positional(1).isPresent()) {
      throw new IllegalArgumentException(
          "forget --fleet takes one host, and no path; leave out the rest");
    }
    String host = given.positional(0).orElseThrow();
    FleetForgetting.forget(given.topic(), host, Stdio::complain);
    Stdio.print(
        Asking.page()
            .line(
                "forgot the host "
                    + host
                    + "; its events stay, and it is listed again when it sends another")
            .toString());
    return Exit.DONE;
  }
}
