package dev.watchpot.watch.monitor;

import static java.util.Objects.requireNonNullElseGet;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Watch;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.content.ContentReader;
import dev.watchpot.watch.content.DiffGate;
import dev.watchpot.watch.content.Hasher;
import dev.watchpot.watch.content.ReadGate;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.interval.Interval;
import dev.watchpot.watch.packages.PackageGate;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.pending.Gate;
import dev.watchpot.watch.pending.Look;
import dev.watchpot.watch.pending.OpenFileGate;
import dev.watchpot.watch.pending.PendingChange;
import dev.watchpot.watch.pending.PendingChanges;
import dev.watchpot.watch.pending.PendingState.Origin;
import dev.watchpot.watch.pending.SettleGate;
import dev.watchpot.watch.planned.Labels;
import dev.watchpot.watch.scan.IdleCheck;
import dev.watchpot.watch.scan.Scanner;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One sweep: look at the disk, add what has changed to the pending changes, and lead those through
 * the gates.
 */
final class Sweeper implements AutoCloseable {
  /**
   * Beyond this many held paths, and a tenth of the tree, a whole look is cheaper than a look at
   * each.
   */
  private static final int MAX_SINGLE_PATHS = 10_000;

  private final Watch watch;
  private final Progress progress;
  private final Timekeeper time;
  private final Interval interval;
  private final Hints hints;
  private final Scanner scanner;
  private final Labels labels;
  private final Hasher hasher;
  private final PendingChanges pending;
  private final @Nullable OpenFileGate openFiles;

  private Origin origin;

  /** The paths that the last look could not see. */
  private Set<String> unseen;

  private boolean first = true;

  Sweeper(
      Watch watch, Scope scope, Start start, Progress progress, Agenda agenda, Context context) {
    this.watch = watch;
    this.progress = progress;
    time = context.time();
    Source source = context.source();
    Checkpoint from =
        requireNonNullElseGet(
            start.checkpoint(),
            () ->
                new Checkpoint(
                    watch.reportExisting() ? Folder.beforeAll() : Folder.unknown(),
                    Map.of(),
                    time.now(),
                    false));
    origin = start.origin();
    unseen = from.unreadable().keySet();
    WorkerPool workers = start.workers().with(watch.stallAfter(), progress);
    interval = new Interval(watch, context.budgets(), workers.meter());
    hints =
        watch.waitForClose() || (watch.instant() && !context.once())
            ? context.hints().open(watch, scope, source, () -> agenda.wakeFor(Agenda.Wake.HINT))
            : Hints.NONE;
    scanner = new Scanner(watch, scope, source, workers, hints, time);
    labels = new Labels(context.windows(), from.windows());
    var reader = new ContentReader(watch, source, workers, start.copies());
    hasher = reader.hasher();
    hasher.onResult(() -> agenda.wakeFor(Agenda.Wake.HASH));

    // The gates, in the order in which a change passes them.
    var settling = new SettleGate(watch, time);
    var reading = new ReadGate(watch, reader, settling, context.once());
    List<Gate> gates = new ArrayList<>(List.of(settling));
    openFiles =
        watch.waitForClose() ? new OpenFileGate(watch, source, workers, hints, settling) : null;
    if (openFiles != null) {
      gates.add(openFiles);
    }
    gates.add(reading);
    context
        .packages()
        .ifPresent(checker -> gates.add(new PackageGate(checker.apply(workers), time)));
    gates.add(new DiffGate(watch, start.copies(), reading));
    pending = new PendingChanges(watch, from.tree(), from.unreported(), settling, gates, time);
  }

  /**
   * Sweeps.
   *
   * @param successorCovers if this is the last sweep before a reload, the changes that will still
   *     be watched afterwards
   */
  Findings sweep(Extent extent, Optional<Predicate<Change>> successorCovers)
      throws InterruptedException {
    long began = time.nanoTime();
    boolean due = first || pending.isDue() || hasher.hasResults() || successorCovers.isPresent();
    List<PendingChange> ready = new ArrayList<>(pending.add(look(extent, due)));
    if (extent == Extent.WHOLE) {
      interval.swept(time.nanoTime() - began, pending.seen().entries(), hasOutage());
    }
    if (successorCovers.isPresent() && watch.waitForClose() && !pending.isEmpty()) {
      time.sleep(OpenFileGate.MIN_STILLNESS);
    }
    for (boolean done = !due && !pending.isDue(); !done; ) {
      try {
        progress.begin("entries read for their content or attributes");
        ready.addAll(pending.release(successorCovers));
        done = true;
      } catch (TimeoutException e) {
        // This look finds the path unreadable on which the call hangs, so the next reading leaves
        // it out.
        ready.addAll(pending.add(look(Extent.WHOLE, true)));
      }
    }
    first = false;
    origin = Origin.LIVE;
    return new Findings(extent, began, ready);
  }

  /** With {@code revisit}, even a part of the tree includes the held paths whose wait is over. */
  private Look look(Extent extent, boolean revisit) throws InterruptedException {
    progress.begin(first ? "entries seen in the first sweep" : null);
    labels.beginLook();
    long limit = Math.max(MAX_SINGLE_PATHS, pending.seen().entries() / 10);
    Stream<String> held = revisit || extent == Extent.WHOLE ? pending.revisit() : Stream.empty();
    Set<String> paths = extent == Extent.WHOLE ? Set.of() : held.limit(limit).collect(toSet());
    boolean whole = extent == Extent.WHOLE || paths.size() == limit;
    Scanner.Result found =
        whole ? scanner.sweep(pending.seen()) : scanner.look(pending.seen(), paths);
    var look =
        new Look(found.tree(), found.faults(), origin, labels.endLook(found.tree(), unseen, whole));
    unseen = found.faults().keySet();
    return look;
  }

  /** Returns a quick way to see that a sweep would find nothing, if there is one. */
  Optional<IdleCheck> idleCheck() {
    return pending.isEmpty() && hasher.paths().isEmpty()
        ? scanner.idleCheck(pending.seen())
        : Optional.empty();
  }

  /** Returns whether the watch waits for closes, and one of its files is open for writing. */
  boolean hasOpenFile() throws InterruptedException {
    return openFiles != null && openFiles.isAnyOpen(pending.seen());
  }

  boolean ranOutOfInotify() {
    return hints.ranOut();
  }

  Interval interval() {
    return interval;
  }

  PendingChanges pending() {
    return pending;
  }

  Set<Long> windowsInForce() {
    return labels.idsInForce();
  }

  /** Returns whether changes may be going on unseen. */
  boolean hasOutage() {
    return pending.faults().values().stream().anyMatch(Fault::isOutage);
  }

  List<Hasher.Progress> hashing() {
    return hasher.progress();
  }

  @Override
  public void close() {
    hasher.close();
    hints.close();
  }
}
