package dev.watchpot.engine;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Words;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.monitor.Boredom;
import dev.watchpot.watch.monitor.Monitor;
import dev.watchpot.watch.scope.Scope;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Says what is wrong with a watch, as of its last sweep. */
public final class WatchTroubles {
  private static final int MAX_UNREADABLE = 5;
  private static final int MAX_MISSING = 20;

  private final Watch watch;
  private final Scope scope;
  private final Monitor.Status status;
  private final boolean stopped;
  private final String start;

  private WatchTroubles(Watch watch, Scope scope, Monitor.Status status, boolean stopped) {
    this.watch = watch;
    this.scope = scope;
    this.status = status;
    this.stopped = stopped;
    start = "[" + watch.name() + "] ";
  }

  static List<Trouble> of(Watch watch, Scope scope, Monitor.Status status, boolean stopped) {
    var troubles = new WatchTroubles(watch, scope, status, stopped);
    return Stream.of(troubles.unreadable(), troubles.missing(), troubles.others())
        .flatMap(List::stream)
        .toList();
  }

  /** Returns the notes for the paths of a watch that do not exist. */
  public static List<Trouble> missingPaths(Report.OfWatch watch) {
    return new WatchTroubles(
            watch.watch(), watch.scope(), watch.status(), watch.state() == Report.State.STOPPED)
        .missing();
  }

  private List<Trouble> unreadable() {
    List<Trouble> problems = new ArrayList<>();
    status.outages().entrySet().stream()
        .limit(MAX_UNREADABLE)
        .forEach(
            outage ->
                problems.add(
                    Trouble.problem(
                        start + outage.getKey() + " is unreadable: " + outage.getValue().reason(),
                        remedy(outage.getKey(), outage.getValue()))));
    if (status.unreadable() > MAX_UNREADABLE) {
      problems.add(
          Trouble.problem(
              start + "in all, " + status.unreadable() + " paths are unreadable",
              "list them with: watchpot history --event unreadable"));
    }
    return problems;
  }

  private String remedy(String path, Fault fault) {
    return switch (fault.cause()) {
      case UNMOUNTED ->
          "mount it; if it is gone for good, run: watchpot forget "
              + Words.quoted(watch.name())
              + " "
              + Words.quoted(path);
      case REFUSED -> "let the daemon's user read it, or exclude it";
      case BROKEN ->
          "check the disk or the server; what changed meanwhile is reported when it is back";
    };
  }

  private List<Trouble> missing() {
    String lead = start + (lacksAllPaths() ? "has nothing to watch: " : "");
    String remedy =
        stopped
            ? "check the spelling, and restart"
            : "check the spelling; if it is right, the watch begins when the path appears";
    List<Trouble> notes = new ArrayList<>();
    status.missing().stream()
        .limit(MAX_MISSING)
        .forEach(
            path ->
                notes.add(
                    Trouble.note(
                        lead
                            + path
                            + (stopped
                                ? " did not exist when the watch stopped"
                                : " does not exist"),
                        remedy)));
    if (status.missing().size() > MAX_MISSING) {
      notes.add(
          Trouble.note(
              lead + "in all, " + status.missing().size() + " paths are missing",
              "list them with: watchpot check"));
    }
    return notes;
  }

  private List<Trouble> others() {
    List<Trouble> troubles = new ArrayList<>();
    if (stopped) {
      return troubles;
    }
    if (status.alerted()) {
      troubles.add(
          Trouble.problem(
              start
                  + "is bored: "
                  + Boredom.lackOf(watch)
                  + " for over "
                  + Durations.format(watch.boredAfter()),
              "check what should be writing there; the next change ends the alert"));
    }
    if (status.entries() == 0
        && status.outages().isEmpty()
        && !lacksAllPaths()
        && scope.rules().paths().stream().noneMatch(this::isInbox)) {
      troubles.add(
          Trouble.note(
              start + "has nothing to watch: its patterns leave no file or folder",
              "check paths, include and exclude; to try a file, run: watchpot why PATH"));
    }
    if (status.ranOutOfInotify()) {
      troubles.add(
          Trouble.note(
              start
                  + "ran out of inotify watches, so some changes may be found only by the next sweep",
              "raise the sysctl fs.inotify.max_user_watches, and restart"));
    }
    return troubles;
  }

  /** A plain folder in which a file of any usual name would count may well be empty. */
  private boolean isInbox(String path) {
    return !path.contains("*")
        && !status.missing().contains(path)
        && scope.reports(Pathnames.child(path, "any"), Event.Kind.FILE);
  }

  private boolean lacksAllPaths() {
    return status.missing().size() == scope.bases().size();
  }
}
