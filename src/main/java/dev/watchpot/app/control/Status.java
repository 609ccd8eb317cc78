package dev.watchpot.app.control;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Version;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.delivery.Courier;
import dev.watchpot.engine.Report;
import dev.watchpot.format.Json;
import dev.watchpot.format.UtcTime;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.monitor.Boredom;
import dev.watchpot.watch.pending.WaitReason;
import dev.watchpot.watch.who.WhoProblem;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The answer to {@code watchpot status}. */
public final class Status {
  private static final int MAX_UNREADABLE = 100;
  private static final int MAX_PROBLEMS_A_WATCH = 5;

  private Status() {}

  /** Returns it as JSON, given the problems and notes that lie outside the engine. */
  public static Json of(
      Report report, List<Problem> others, List<Note> otherNotes, Instant started) {
    List<Problem> problems = problems(report, others);
    Map<String, Json> watches = new LinkedHashMap<>();
    for (Report.OfWatch watch : report.watches()) {
      watches.put(watch.name(), Intervals.add(json(watch), watch.watch(), watch));
    }
    Map<String, Json> listeners = new LinkedHashMap<>();
    for (Courier.Status one : report.listeners()) {
      listeners.put(
          one.name(),
          Json.of(
              "backlog",
              one.backlog(),
              "failing",
              one.failing(),
              "last_error",
              one.lastError(),
              "waits_until",
              one.pause().map(pause -> UtcTime.millis(pause.until())),
              "waits_for",
              one.pause().map(pause -> Words.of(pause.key()))));
    }
    return Json.of(
        "running",
        true,
        "healthy",
        problems.isEmpty(),
        "pid",
        ProcessHandle.current().pid(),
        "version",
        Version.number(),
        "started",
        UtcTime.millis(started),
        "problems",
        problems.stream()
            .map(one -> Json.of("problem", one.problem(), "remedy", one.remedy()))
            .toList(),
        "notes",
        Note.allOf(report, otherNotes).stream().map(Note::json).toList(),
        "watches",
        new Json(watches),
        "listeners",
        new Json(listeners));
  }

  /** Returns all that needs attention. It looks at no file, since heartbeats ask too. */
  public static List<Problem> problems(Report report, List<Problem> others) {
    List<Problem> problems = new ArrayList<>(others);
    report.watches().forEach(watch -> problems.addAll(problems(watch)));
    for (Courier.Status one : report.listeners()) {
      if (one.failing()) {
        problems.add(
            new Problem(
                "listener " + one.name() + " is failing: " + one.lastError(),
                one.backlog() > 0
                    ? "mend that; its events wait, and are tried again"
                    : "mend that; it is tried again with the next event"));
      }
    }
    if (report.stateFailure() != null) {
      problems.add(
          new Problem(
              report.stateFailure(),
              "make room on that disk, or lower history-max-size and reload"));
    }
    if (report.whoProblem() != null) {
      WhoProblem who = report.whoProblem();
      problems.add(
          new Problem("events cannot say who made a change: " + who.cause(), who.remedy()));
    }
    return problems;
  }

  private static Json json(Report.OfWatch watch) {
    return Json.of(
        "state",
        Words.of(watch.state()),
        "paths",
        watch.watch().paths().stream().map(Names::of).toList(),
        "entries",
        watch.status().entries(),
        "last_change",
        Optional.ofNullable(watch.lastChange()).map(UtcTime::millis),
        "sweep_ms",
        watch.status().sweepTime().toMillis(),
        "settling",
        watch.held().count(reason -> reason != WaitReason.HASHING),
        "hashing",
        watch.hashing().stream()
            .map(file -> Json.of("path", file.path(), "done", file.done(), "size", file.size()))
            .toList(),
        "unreadable",
        watch.status().outages().entrySet().stream()
            .limit(MAX_UNREADABLE)
            .map(outage -> Json.of("path", outage.getKey(), "reason", outage.getValue().reason()))
            .toList());
  }

  private static List<Problem> problems(Report.OfWatch watch) {
    String name = "[" + watch.name() + "] ";
    List<Problem> problems = new ArrayList<>();
    watch.status().outages().entrySet().stream()
        .limit(MAX_PROBLEMS_A_WATCH)
        .forEach(
            outage ->
                problems.add(
                    new Problem(
                        name + outage.getKey() + " is unreadable: " + outage.getValue().reason(),
                        remedy(watch.name(), outage.getKey(), outage.getValue()))));
    if (watch.status().unreadable() > MAX_PROBLEMS_A_WATCH) {
      problems.add(
          new Problem(
              name + "in all, " + watch.status().unreadable() + " paths are unreadable",
              "list them with: watchpot history --event unreadable"));
    }
    if (watch.state() == Report.State.BORED) {
      problems.add(
          new Problem(
              name
                  + "is bored: "
                  + Boredom.lackOf(watch.watch())
                  + " for over "
                  + Durations.format(watch.watch().boredAfter()),
              "check what should be writing there; the next change ends the alert"));
    }
    return problems;
  }

  private static String remedy(String watch, String path, Fault fault) {
    return switch (fault.cause()) {
      case UNMOUNTED ->
          "mount it; if it is gone for good, run: watchpot forget "
              + Words.quoted(watch)
              + " "
              + Words.quoted(path);
      case REFUSED -> "let the daemon's user read it, or exclude it";
      case BROKEN ->
          "check the disk or the server; what changed meanwhile is reported when it is back";
    };
  }
}
