package dev.watchpot.app.control;

import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Strftime;
import dev.watchpot.base.text.Version;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.delivery.Courier;
import dev.watchpot.deliver.delivery.ListenerState;
import dev.watchpot.engine.Report;
import dev.watchpot.format.Json;
import dev.watchpot.format.UtcTime;
import dev.watchpot.watch.pending.WaitReason;
import dev.watchpot.watch.planned.Window;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The answer to {@code watchpot status}. */
public final class Status {
  private static final int MAX_UNREADABLE = 100;

  private Status() {}

  /**
   * Returns it as JSON. The {@code configNotes} need a look at the disk, so the health does not
   * have them.
   */
  public static Json of(Report report, Health health, List<Trouble> configNotes, Instant started) {
    List<Trouble> problems = health.problems();
    Map<String, Json> watches = new LinkedHashMap<>();
    report
        .watches()
        .forEach(
            watch -> watches.put(watch.name(), Intervals.add(json(watch), watch.watch(), watch)));
    Map<String, Json> listeners = new LinkedHashMap<>();
    report.listeners().forEach(listener -> listeners.put(listener.name(), json(listener)));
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
            .map(one -> Json.of("problem", one.text(), "remedy", one.remedy()))
            .toList(),
        "notes",
        Stream.of(health.notes(), configNotes, report.windows().stream().map(Status::note).toList())
            .flatMap(List::stream)
            .map(one -> Json.of("note", one.text(), "remedy", one.remedy()))
            .toList(),
        "watches",
        new Json(watches),
        "listeners",
        new Json(listeners));
  }

  private static Json json(Courier.Status listener) {
    Json json =
        Json.of(
            "backlog",
            listener.backlog(),
            "failing",
            listener.state().isInTrouble(),
            "last_error",
            listener.lastError());
    return listener.state() instanceof ListenerState.Waiting waiting
        ? json.with(
            "waits_until", UtcTime.millis(waiting.until()), "waits_for", Words.of(waiting.cause()))
        : json;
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

  private static Trouble note(Window window) {
    return Trouble.note(
        "changes "
            + (window.paths().isEmpty() ? "to any path" : "in " + Words.list(window.paths(), 3))
            + " are planned as "
            + Words.quoted(window.label())
            + (window.lockFile() == null ? " until " : " while a command runs, at most until ")
            + new Strftime("%F %T").local(window.until())
            + "; opened by "
            + window.openedBy(),
        "if that work is over, run: watchpot expect --end " + Words.quoted(window.label()));
  }
}
