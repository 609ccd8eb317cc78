package dev.watchpot.app.control;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.partitioningBy;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Strftime;
import dev.watchpot.base.text.Words;
import dev.watchpot.engine.Report;
import dev.watchpot.format.Json;
import dev.watchpot.watch.monitor.Monitor;
import dev.watchpot.watch.planned.Window;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Something that an administrator should know, though it may be as intended. */
public record Note(String note, String remedy) {
  private static final int MAX_PATHS = 3;
  private static final int MAX_MISSING = 20;

  /** Returns all that is worth a note, the most important first. */
  static List<Note> allOf(Report report, List<Note> ofConfig) {
    Map<Boolean, List<Report.OfWatch>> byEmptiness =
        report.watches().stream()
            .collect(partitioningBy(watch -> lacksAllPaths(watch) || matchesNothing(watch)));
    List<Note> notes = new ArrayList<>();
    for (Report.OfWatch watch : requireNonNull(byEmptiness.get(true))) {
      if (!lacksAllPaths(watch)) {
        notes.add(
            new Note(
                "[" + watch.name() + "] has nothing to watch: its patterns leave no file or folder",
                "check paths, include and exclude; to try a file, run: watchpot why PATH"));
      }
      notes.addAll(ofMissingPaths(watch));
    }
    notes.addAll(ofConfig);
    requireNonNull(byEmptiness.get(false)).forEach(watch -> notes.addAll(ofMissingPaths(watch)));
    for (Report.OfWatch watch : report.watches()) {
      if (watch.status().ranOutOfInotify() && watch.state() != Report.State.STOPPED) {
        notes.add(
            new Note(
                "["
                    + watch.name()
                    + "] ran out of inotify watches, so some changes may be found only by the next sweep",
                "raise the sysctl fs.inotify.max_user_watches, and restart"));
      }
    }
    report.windows().forEach(window -> notes.add(of(window)));
    return notes;
  }

  /** Returns the notes for the paths of a watch that do not exist. */
  public static List<Note> ofMissingPaths(Report.OfWatch watch) {
    String start =
        "[" + watch.name() + "] " + (lacksAllPaths(watch) ? "has nothing to watch: " : "");
    boolean stopped = watch.state() == Report.State.STOPPED;
    String remedy =
        stopped
            ? "check the spelling, and restart"
            : "check the spelling; if it is right, the watch begins when the path appears";
    List<String> missing = watch.status().missing();
    List<Note> notes = new ArrayList<>();
    for (String path : missing.subList(0, Math.min(missing.size(), MAX_MISSING))) {
      notes.add(
          new Note(
              start
                  + path
                  + (stopped ? " did not exist when the watch stopped" : " does not exist"),
              remedy));
    }
    if (missing.size() > MAX_MISSING) {
      notes.add(
          new Note(
              start + "in all, " + missing.size() + " paths are missing",
              "list them with: watchpot check"));
    }
    return notes;
  }

  private static boolean matchesNothing(Report.OfWatch watch) {
    Monitor.Status status = watch.status();
    return watch.state() != Report.State.STARTING
        && watch.state() != Report.State.STOPPED
        && status.entries() == 0
        && status.outages().isEmpty()
        && watch.scope().rules().paths().stream().noneMatch(path -> isInbox(watch, path));
  }

  /** A plain folder in which a file of any usual name would count may well be empty. */
  private static boolean isInbox(Report.OfWatch watch, String path) {
    return !path.contains("*")
        && !watch.status().missing().contains(path)
        && watch.scope().reports(Pathnames.child(path, "any"), Event.Kind.FILE);
  }

  private static boolean lacksAllPaths(Report.OfWatch watch) {
    return watch.status().missing().size() == watch.scope().bases().size();
  }

  static Note of(Window window) {
    List<String> paths = window.paths();
    return new Note(
        "changes "
            + (paths.isEmpty()
                ? "to any path"
                : "in " + paths.stream().limit(MAX_PATHS).collect(joining(", ")))
            + (paths.size() > MAX_PATHS ? " and " + (paths.size() - MAX_PATHS) + " more" : "")
            + " are planned as "
            + Words.quoted(window.label())
            + (window.lockFile() == null ? " until " : " while a command runs, at most until ")
            + new Strftime("%F %T").format(window.until().atZone(ZoneId.systemDefault()))
            + "; opened by "
            + window.openedBy(),
        "if that work is over, run: watchpot expect --end " + Words.quoted(window.label()));
  }

  Json json() {
    return Json.of("note", note, "remedy", remedy);
  }
}
