package dev.watchpot.app.control;

import dev.watchpot.base.text.Strftime;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Json;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;

/** The answer to {@code watchpot status --fleet}. */
public final class Fleet {
  private static final int MAX_NAMES = 3;

  private Fleet() {}

  /** Returns it as JSON, given an object with a field for each host. */
  public static Json of(String topic, Json hosts, ZoneId zone) {
    List<Json> silences = new ArrayList<>();
    List<Json> problems = new ArrayList<>();
    List<Json> notes = new ArrayList<>();
    List<String> untold = new ArrayList<>();
    hosts.forEach(
        (name, host) -> {
          String last =
              new Strftime("%F %T")
                  .format(Instant.parse(host.text("last_event").orElseThrow()).atZone(zone));
          if (host.flag("silent")) {
            silences.add(
                Json.of(
                    "host",
                    name,
                    "problem",
                    name + " is silent since " + last,
                    "remedy",
                    "the host, its Watchpot or its way to Kafka may be down; if it is gone for good, run: watchpot forget --fleet HOST"));
          } else if (host.flag("stopped")) {
            notes.add(
                Json.of(
                    "host",
                    name,
                    "note",
                    name + " was stopped on purpose at " + last,
                    "remedy",
                    "make sure that one of you stopped it; if it is gone for good, run: watchpot forget --fleet HOST"));
          } else if (!host.fields().containsKey("problems")) {
            untold.add(name);
          }
          if (host.text("name_shared_at").isPresent()) {
            notes.add(ofSharedName(name));
          }
          for (String problem : host.texts("problems")) {
            problems.add(
                Json.of(
                    "host",
                    name,
                    "problem",
                    name + ": " + problem,
                    "remedy",
                    "run 'watchpot status' on that host"));
          }
        });
    problems.addAll(0, silences);
    if (!untold.isEmpty()) {
      notes.add(ofUntold(untold));
    }
    return Json.of(
        "healthy",
        problems.isEmpty(),
        "topic",
        topic,
        "problems",
        problems,
        "notes",
        notes,
        "hosts",
        hosts);
  }

  private static Json ofSharedName(String name) {
    return Json.of(
        "host",
        name,
        "note",
        "two hosts or daemons use the name " + name + ", so one can hide the other's trouble",
        "remedy",
        "give each its own name with the key 'host'");
  }

  private static Json ofUntold(List<String> names) {
    return Json.of(
        "note",
        "it is not known whether all is well on " + Words.list(names, MAX_NAMES),
        "remedy",
        "a host tells that while a watch with a heartbeat runs, if its Watchpot is newer than 1.1");
  }
}
