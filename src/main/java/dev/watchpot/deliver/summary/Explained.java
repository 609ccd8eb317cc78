package dev.watchpot.deliver.summary;

import static java.util.stream.Collectors.joining;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import dev.watchpot.base.text.Words;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The changes that a package or planned work explains. */
final class Explained {
  private static final int PACKAGES_NAMED = 3;
  private static final List<String> ACTIONS =
      List.of("installed", "upgraded", "downgraded", "reinstalled", "removed");

  private final Counts labels = new Counts(1_000);

  /** The changes that match a package, outside any run that has changed it. */
  private final Counts packages = new Counts(10_000);

  private final Map<String, Counts> byAction = new HashMap<>();
  private final Counts generated = new Counts(100);

  /** The changes that match a package which a run has changed. */
  private long ofRuns;

  /** Notes what a run has done to the package of a change, wherever the change gets its line. */
  void notePackageOf(Event event) {
    action(event)
        .ifPresent(
            action ->
                byAction
                    .computeIfAbsent(action, unused -> new Counts(10_000))
                    .add(event.packageCheck().flatMap(PackageCheck::name)));
  }

  /** Returns whether it took the change. A package explains it better than a label does. */
  boolean add(Event event) {
    Optional<String> kind = event.packageRun().flatMap(PackageRun::generated);
    if (Reason.has(event, PackageCheck.Verdict.MATCHES)) {
      if (action(event).isPresent()) {
        ofRuns++;
      } else {
        packages.add(event.packageCheck().flatMap(PackageCheck::name));
      }
    } else if (kind.isPresent()) {
      generated.add(kind);
    } else if (event.planned().isPresent()) {
      labels.add(event.planned());
    } else {
      return false;
    }
    return true;
  }

  int wantedForLabels() {
    return labels.names() + (labels.hasMoreNames() ? 1 : 0);
  }

  List<Line> labelLines(int room) {
    List<Line> lines = new ArrayList<>();
    for (var label : labels.largest(room >= wantedForLabels() ? room : room - 1)) {
      lines.add(new Line(planned(label.getValue()) + ": ", label.getKey(), "", label.getValue()));
    }
    long rest = labels.events() - Line.events(lines);
    if (rest > 0) {
      lines.add(Line.of(planned(rest) + (lines.isEmpty() ? "." : " under other labels."), rest));
    }
    return lines;
  }

  /** Returns what the runs of the package manager have done. */
  List<Line> runLines() {
    List<Line> lines = new ArrayList<>();
    for (String action : ACTIONS) {
      Counts names = byAction.get(action);
      if (names != null) {
        lines.add(
            new Line(
                packageCount(names) + (names.names() == 1 ? " was " : " were ") + action + " (",
                largest(names),
                ").",
                0));
      }
    }
    if (ofRuns > 0 && lines.size() > 1) {
      lines.add(Line.of("Together they explain " + Line.count(ofRuns, "change") + ".", ofRuns));
    } else if (ofRuns > 0) {
      Line last = lines.remove(lines.size() - 1);
      lines.add(
          new Line(
              last.lead(),
              last.name(),
              last.notes() + " That explains " + Line.count(ofRuns, "change") + ".",
              ofRuns));
    }
    return lines;
  }

  List<Line> countLines() {
    List<Line> lines = new ArrayList<>();
    long matches = packages.events();
    if (matches > 0) {
      String lead = Line.count(matches, "change") + (matches == 1 ? " matches " : " match ");
      lines.add(
          packages.names() == 0
              ? Line.of(lead + "packages.", matches)
              : new Line(lead + packageCount(packages) + " (", largest(packages), ").", matches));
    }
    if (generated.events() > 0) {
      String kinds =
          generated.largest(generated.names()).stream()
              .map(kind -> kind.getKey().replace('-', ' ') + ": " + Line.number(kind.getValue()))
              .collect(joining(", "));
      lines.add(
          new Line(
              "Packages' scripts made " + Line.count(generated.events(), "change") + " (",
              kinds,
              ").",
              generated.events()));
    }
    return lines;
  }

  private static Optional<String> action(Event event) {
    return event.packageRun().flatMap(PackageRun::action).filter(ACTIONS::contains);
  }

  private static String packageCount(Counts names) {
    return (names.hasMoreNames() ? "over " : "") + Line.count(names.names(), "package");
  }

  /** Names the packages with the most changes. */
  private static String largest(Counts names) {
    return Words.list(
        names.largest(names.names()).stream().map(Map.Entry::getKey).toList(), PACKAGES_NAMED);
  }

  private static String planned(long count) {
    return Line.count(count, "change") + (count == 1 ? " was planned" : " were planned");
  }
}
