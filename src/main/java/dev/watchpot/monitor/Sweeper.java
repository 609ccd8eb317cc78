package dev.watchpot.monitor;

import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Watch;
import dev.watchpot.scan.Change;
import dev.watchpot.scan.ContentReader;
import dev.watchpot.scan.Differ;
import dev.watchpot.scan.Fault;
import dev.watchpot.scan.Folder;
import dev.watchpot.scan.Scanner;
import dev.watchpot.state.Checkpoint;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** One sweep as a plain method: snapshot, settle, read, compare. */
final class Sweeper {
  /** A sweep's changes, the paths that it could not look at, and which changes are offline. */
  record Findings(
      List<Change> changes,
      Map<String, Fault> faults,
      Predicate<Change> offline,
      Map<Change, Diffs.Outcome> diffs) {}

  private final Scanner scanner;
  private final ContentReader reader;
  private final Settler settler;
  private final Diffs diffs;
  private final Progress progress;
  private final boolean byContent;
  private final boolean afterDowntime;

  /** What the events so far lead to. It lags behind what was seen while paths are settling. */
  private Folder reported;

  private Folder seen;
  private Set<String> settlingSinceDowntime = Set.of();
  private boolean first = true;

  Sweeper(Watch watch, Scanner scanner, Settler settler, Start start, Progress progress) {
    this.scanner = scanner;
    this.settler = settler;
    this.progress = progress;
    reader = scanner.reader(start.copies());
    diffs = new Diffs(start.copies());
    byContent = watch.compare() == Watch.Compare.CONTENT;
    Checkpoint checkpoint = start.checkpoint();
    afterDowntime = checkpoint != null && start.afterDowntime();
    reported = checkpoint == null ? Folder.initial(watch.reportExisting()) : checkpoint.tree();
    seen = reported;
  }

  Folder reported() {
    return reported;
  }

  Folder seen() {
    return seen;
  }

  /** Reads the {@code whole} tree, or else just the folders that are hinted at or settling. */
  Findings sweep(boolean whole) throws InterruptedException {
    for (boolean again = false; ; again = true) {
      long began = settler.now();
      progress.begin(first ? "entries seen in the first sweep" : null);
      Scanner.Result found =
          whole || again ? scanner.sweep(seen) : scanner.look(seen, settler.folders());
      boolean stirred = !found.tree().equals(seen);
      note(settler.note(seen, found.tree()));
      seen = found.tree();
      boolean released = settler.release(began);
      if (!stirred && !released && !first && !again) {
        return new Findings(List.of(), found.faults(), change -> false, Map.of());
      }
      progress.begin("files read for their content");
      Optional<ContentReader.Result> read =
          reader.read(reported, settler.ready(reported, seen), found.faults().keySet(), first);
      // After a read has hung, the next sweep finds that path unreadable and goes round it.
      if (read.isPresent()) {
        return report(read.get(), found.faults());
      }
    }
  }

  private void note(Set<String> stirred) {
    if (first && afterDowntime) {
      settlingSinceDowntime = stirred;
    } else if (!settlingSinceDowntime.isEmpty() && !stirred.isEmpty()) {
      settlingSinceDowntime = new HashSet<>(settlingSinceDowntime);
      settlingSinceDowntime.removeAll(stirred);
    }
  }

  private Findings report(ContentReader.Result read, Map<String, Fault> faults) {
    Folder next = read.tree();
    List<Change> changes = Differ.between(reported, next, byContent);
    if (settler.reread(
        changes.stream().map(Change::path).filter(read.torn()::contains).collect(toSet()))) {
      next = settler.ready(reported, next);
      changes = Differ.between(reported, next, byContent);
    }
    boolean allOffline = first && afterDowntime;
    Set<String> offline = settlingSinceDowntime;
    var findings =
        new Findings(
            changes,
            faults,
            change -> allOffline || offline.contains(change.path()),
            diffs.of(changes));
    diffs.dropOutdated(read.copied(), next);
    reported = next;
    first = false;
    if (settler.isIdle()) {
      seen = next;
      settlingSinceDowntime = Set.of();
    }
    return findings;
  }
}
