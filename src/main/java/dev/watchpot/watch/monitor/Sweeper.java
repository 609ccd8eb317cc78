package dev.watchpot.watch.monitor;

import static java.time.Duration.ofSeconds;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.content.ContentReader;
import dev.watchpot.watch.content.Hasher;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.diff.Differ;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.held.HeldPaths;
import dev.watchpot.watch.held.HoldBack;
import dev.watchpot.watch.held.WaitReason;
import dev.watchpot.watch.held.Writers;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.interval.Interval;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.planned.Labels;
import dev.watchpot.watch.scan.IdleCheck;
import dev.watchpot.watch.scan.Scanner;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One sweep: look at the disk, leave out what is held, read the rest, and compare. */
final class Sweeper implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Sweeper.class);

  /** A first or a last sweep waits this long for the hashes of large files. */
  private static final Duration HASHES = ofSeconds(5);

  private static final int MAX_NAMED = 10;

  private final Watch watch;

  private final Start start;
  private final HeldPaths held;
  private final Progress progress;
  private final Context context;
  private final Interval interval;
  private final Hints hints;
  private final Scanner scanner;
  private final ContentReader reader;
  private final Diffs diffs;
  private final Writers writers;
  private final Labels labels;
  private final Optional<PackageWait> packageWait;

  /** The held paths that may have outdated copies. */
  private Set<String> copied = Set.of();

  private boolean first = true;

  /** What the events so far lead to. It lags behind what was seen while paths are held. */
  private Folder reported;

  /** What is still and has been read. Only the package manager keeps it from being reported. */
  private Folder settled;

  private Folder seen;
  private Map<String, Fault> faults = Map.of();

  Sweeper(
      Watch watch,
      Scope scope,
      Start start,
      HeldPaths held,
      Progress progress,
      Agenda agenda,
      Context context) {
    this.watch = watch;

    this.start = start;
    this.held = held;
    this.progress = progress;
    this.context = context;
    WorkerPool workers = start.workers().with(watch.stallAfter(), progress);
    interval = new Interval(watch, context.budgets(), workers.meter());
    Source source = context.source();
    hints =
        watch.waitForClose() || (watch.instant() && !context.once())
            ? context.hints().open(watch, scope, source, () -> agenda.wakeFor(Agenda.Wake.HINT))
            : Hints.NONE;
    scanner = new Scanner(watch, scope, source, workers, hints, context.time());
    reader = new ContentReader(watch, source, workers, start.copies());
    reader.hasher().onResult(() -> agenda.wakeFor(Agenda.Wake.HASH));
    writers = new Writers(watch, source, workers, hints);
    diffs = new Diffs(start.copies(), watch.diff());
    Checkpoint checkpoint = start.checkpoint();
    reported =
        checkpoint != null
            ? checkpoint.tree()
            : watch.reportExisting() ? Folder.beforeAll() : Folder.unknown();
    settled = reported;
    seen = reported;
    labels = new Labels(context.windows(), start.windows(), held.paths()::contains);
    packageWait =
        context
            .packages()
            .map(checker -> new PackageWait(checker.apply(workers), held, watch.compare()));
  }

  Findings sweep(Extent extent) throws InterruptedException {
    long began = context.time().nanoTime();
    held.keepOpen(began, writers, seen);
    boolean changed = look(extent);
    if (extent == Extent.WHOLE) {
      interval.swept(context.time().nanoTime() - began, seen.entries(), hasOutage());
    }
    boolean released = held.releaseDue(began);
    return changed || released || first || reader.hasher().hasResults()
        ? compare(extent, began, first ? HASHES : Duration.ZERO, change -> true)
        : Findings.nothing(extent, began, faults);
  }

  /** Sweeps, and holds back only the changes that a successor will find again, and open files. */
  Findings sweepLast(Predicate<Change> successorCovers) throws InterruptedException {
    long began = context.time().nanoTime();
    look(Extent.WHOLE);
    if (watch.waitForClose() && !held.isEmpty()) {
      context.time().sleep(HeldPaths.STILL_BEFORE_ASKING);
    }
    Set<String> open = held.releaseEarly(leaving(successorCovers), writers, seen);
    if (!open.isEmpty()) {
      LOG.warn(
          "[{}] no longer watched, and not reported since a writer is still at work: {}{}",
          watch.name(),
          open.stream().sorted().limit(MAX_NAMED).collect(joining(", ")),
          open.size() > MAX_NAMED ? " and " + (open.size() - MAX_NAMED) + " more" : "");
    }
    return compare(Extent.WHOLE, began, HASHES, successorCovers);
  }

  /** Returns a quick way to see that a sweep would find nothing, if there is one. */
  Optional<IdleCheck> idleCheck() {
    return held.isEmpty() && reader.hasher().paths().isEmpty()
        ? scanner.idleCheck(seen)
        : Optional.empty();
  }

  boolean ranOutOfInotify() {
    return hints.ranOut();
  }

  Interval interval() {
    return interval;
  }

  Folder reported() {
    return reported;
  }

  Folder seen() {
    return seen;
  }

  HeldPaths held() {
    return held;
  }

  /** Returns the windows of planned work in which a next start may take its changes to lie. */
  Set<Long> windows() {
    return labels.covering(held.paths());
  }

  /** Returns whether changes may be going on unseen. */
  boolean hasOutage() {
    return faults.values().stream().anyMatch(Fault::isOutage);
  }

  List<Hasher.Progress> hashing() {
    return reader.hasher().progress();
  }

  @Override
  public void close() {
    reader.hasher().close();
    hints.close();
  }

  /** Returns whether anything differs from the last look. */
  private boolean look(Extent extent) throws InterruptedException {
    progress.begin(first ? "entries seen in the first sweep" : null);
    labels.beginLook();
    Scanner.Result found =
        extent == Extent.WHOLE ? scanner.sweep(seen) : scanner.look(seen, held.paths());
    List<Change> changes =
        held.wantsChanges() || labels.wantsChanges()
            ? Differ.between(seen, found.tree(), Watch.Compare.STAT)
            : List.of();
    labels.endLook(
        changes,
        found.tree(),
        first ? start.unreadable() : faults.keySet(),
        extent == Extent.WHOLE);
    held.noteChanges(changes, first);
    boolean same = found.tree().equals(seen) && faults.keySet().equals(found.faults().keySet());
    seen = found.tree();
    faults = found.faults();
    return !same;
  }

  private ContentReader.Result read(Duration timeout) throws InterruptedException {
    while (true) {
      progress.begin("entries read for their content or attributes");
      Optional<ContentReader.Result> read =
          reader.read(
              settled,
              held.ready(settled, seen),
              faults.keySet(),
              context.once() ? Watch.NEVER : timeout);
      if (read.isPresent()) {
        return read.get();
      }
      // A read has hung. This look finds that path unreadable, so the next reading goes round it.
      look(Extent.WHOLE);
    }
  }

  /** Compares what is ready with what was reported, and takes it as reported from now on. */
  private Findings compare(Extent extent, long began, Duration timeout, Predicate<Change> mayWait)
      throws InterruptedException {
    ContentReader.Result read = read(timeout);
    Folder next = read.tree();
    List<Change> changes = Differ.between(settled, next, watch.compare());
    Set<String> unread = new HashSet<>();
    for (Change change : changes) {
      if (!unread.contains(change.path()) && mayWait.test(change) && holdIfUnread(change, read)) {
        unread.add(change.path());
      }
    }
    if (!unread.isEmpty()) {
      next = HoldBack.of(unread, settled, next, changes);
      changes = Differ.between(settled, next, watch.compare());
    }
    PackageWait.Ready ready =
        packageWait.isEmpty()
            ? new PackageWait.Ready(changes, Map.of(), next)
            : packageWait.get().pass(reported, settled, next, changes, mayWait, first);
    Findings findings = findings(extent, began, ready, read.appended());
    settled = next;
    reported = ready.tree();
    held.forgetReported(reported, seen);
    labels.forgetReported();
    dropOutdatedCopies(read.copied());
    seen = held.isEmpty() ? reported : seen;
    first = false;
    return findings;
  }

  /** Returns whether a change has to wait, since what its file holds is not known yet. */
  private boolean holdIfUnread(Change change, ContentReader.Result read) {
    String path = change.path();
    if (read.torn().contains(path) && held.holdTorn(change, first)) {
      return true;
    } else if (reader.hasher().holds(path)) {
      held.hold(change, WaitReason.HASHING, first);
      return true;
    } else if (watch.compare() != Watch.Compare.STAT
        && change.after() != null
        && isInOutage(path)) {
      held.hold(change, WaitReason.UNREADABLE, first);
      return true;
    }
    return false;
  }

  private boolean isInOutage(String path) {
    return faults.entrySet().stream()
        .anyMatch(fault -> fault.getValue().isOutage() && Pathnames.within(path, fault.getKey()));
  }

  /** A change that waits for the package manager still needs both of its versions. */
  private void dropOutdatedCopies(Set<String> more) {
    Set<String> paths =
        copied.isEmpty() ? more : Stream.concat(copied.stream(), more.stream()).collect(toSet());
    copied =
        reported.equals(settled)
            ? Set.of()
            : paths.stream().filter(held.paths()::contains).collect(toSet());
    diffs.dropOutdated(
        copied.isEmpty()
            ? paths
            : paths.stream().filter(path -> !copied.contains(path)).collect(toSet()),
        reported);
  }

  private Findings findings(
      Extent extent, long began, PackageWait.Ready ready, Map<String, String> appended) {
    List<Change> all = ready.changes();
    Predicate<Change> isQuiet =
        change -> watch.compare() == Watch.Compare.GROWTH && change.isGrowth();
    List<Change> changes = all.stream().filter(isQuiet.negate()).toList();
    Set<String> stillSinceStart =
        changes.stream().map(Change::path).filter(held::isFromBeforeStart).collect(toSet());
    Predicate<Change> fromBefore =
        first ? change -> true : change -> stillSinceStart.contains(change.path());
    boolean firstStart = start.checkpoint() == null;
    return new Findings(
        extent,
        began,
        changes,
        all.stream().filter(isQuiet).toList(),
        faults,
        !firstStart && start.afterDowntime() ? fromBefore : change -> false,
        diffs.of(
            changes.stream().filter(change -> !firstStart || !fromBefore.test(change)),
            reported,
            appended),
        ready.verdicts(),
        labels.of(changes));
  }

  /** Returns the paths whose changes no successor will find, and those that these depend on. */
  private Set<String> leaving(Predicate<Change> successorCovers) {
    List<Change> pending = Differ.between(reported, seen, Watch.Compare.STAT);
    return HoldBack.withDependencies(
        pending.stream().filter(successorCovers.negate()).map(Change::path).collect(toSet()),
        pending);
  }
}
