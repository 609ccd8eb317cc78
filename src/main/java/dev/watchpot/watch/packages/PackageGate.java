package dev.watchpot.watch.packages;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.MINUTES;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.pending.Batch;
import dev.watchpot.watch.pending.Gate;
import dev.watchpot.watch.pending.HoldBack;
import dev.watchpot.watch.pending.PackageVerdict;
import dev.watchpot.watch.pending.PendingChange;
import dev.watchpot.watch.pending.WaitReason;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Gives each change its verdict. While a package manager is at work, it holds those that do not
 * match their package yet.
 */
public final class PackageGate implements Gate {
  private static final long MAX_WAIT_NANOS = MINUTES.toNanos(10);
  private static final long ASK_AGAIN_NANOS = MILLISECONDS.toNanos(500);

  /** Setuid, setgid, and write access for others than the owner. */
  static final int RISKY_MODE = 06022;

  private final PackageChecker checker;
  private final Timekeeper time;
  private boolean first = true;

  /** Whether the lock was held when changes were last judged. */
  private boolean wasLocked;

  public PackageGate(PackageChecker checker, Timekeeper time) {
    this.checker = checker;
    this.time = time;
  }

  @Override
  public void check(Batch batch) throws InterruptedException {
    if (!batch.changes().isEmpty() && holdUnmatched(batch)) {
      addVerdicts(batch);
    }
    batch.addDetails(checker.addRuns(batch.changes(), batch.tree()));
    if (!batch.holdsAny() && (first || !batch.changes().isEmpty())) {
      checker.caughtUp();
    }
    first = false;
  }

  /**
   * Lets the changes go that are about to be replaced, unless they were only a step of the package
   * manager's.
   */
  @Override
  public void checkBefore(List<Change> newer, Batch batch) throws InterruptedException {
    Set<String> changedAgain = paths(newer.stream());
    // A sweep can miss dpkg's second name for a file. The file's replacement then explains the link
    // count.
    Set<String> swapped =
        paths(newer.stream().filter(change -> change.changed().contains("inode")));
    // dpkg unpacks a program such as ssh-agent with plain rights, and its script then sets the real
    // ones. That is one change.
    Set<String> givenRights =
        paths(newer.stream().filter(change -> change.type() == Event.Type.ATTRIBUTES));
    List<Change> held = Batch.changesOf(batch.changes());
    Set<String> due =
        HoldBack.withDependencies(
            paths(
                held.stream()
                    .filter(change -> !Collections.disjoint(changedAgain, change.paths()))
                    .filter(change -> !isTemporary(change, batch.tree()))
                    .filter(change -> !(isOfLinkCount(change) && swapped.contains(change.path())))
                    .filter(
                        change ->
                            !(isReplacedByPlainFile(change)
                                && givenRights.contains(change.path())))),
            held);
    batch.changes().stream()
        .filter(one -> !due.contains(one.path()))
        .forEach(one -> batch.hold(one, one.state()));
    addVerdicts(batch);
    batch.addDetails(
        checker.addRuns(batch.changes().stream().map(this::inDoubtIfAway).toList(), batch.tree()));
  }

  /** Adds the verdicts. Returns whether it has held any change. */
  private boolean holdUnmatched(Batch batch) throws InterruptedException {
    // It asks both before and after, since the database may be written while it is read.
    boolean atWork = checker.isManagerAtWork();
    addVerdicts(batch);
    boolean locked = atWork || checker.isManagerAtWork();
    // The look may be older than the lock's end, and show temporary names that have gone since.
    boolean justEnded = wasLocked;
    // A whole upgrade can even fall into one slow look. A match is then the only sign of it.
    boolean upgraded = batch.changes().stream().anyMatch(PackageGate::matches);
    wasLocked = locked;
    long now = time.nanoTime();
    boolean any = false;
    for (PendingChange one : batch.changes()) {
      boolean needsAnotherLook =
          (hasTemporaryName(one.change()) || isOfLinkCount(one.change()))
              && (justEnded || (upgraded && one.state().reason() != WaitReason.PACKAGE_MANAGER));
      if ((locked || needsAnotherLook)
          && !matches(one)
          && batch.mayWait(one)
          && now - one.state().since() < MAX_WAIT_NANOS) {
        batch.hold(one, one.state().waitFor(WaitReason.PACKAGE_MANAGER, now + ASK_AGAIN_NANOS));
        any = true;
      }
    }
    return any;
  }

  private void addVerdicts(Batch batch) throws InterruptedException {
    List<PendingChange> changes = batch.changes();
    List<PackageVerdict> verdicts = checker.check(Batch.changesOf(changes), batch.tree());
    batch.addDetails(
        IntStream.range(0, changes.size())
            .mapToObj(i -> changes.get(i).with(verdicts.get(i)))
            .toList());
  }

  /** A package manager may well take a file away for a while. */
  private PendingChange inDoubtIfAway(PendingChange one) {
    PackageVerdict verdict = requireNonNull(one.verdict());
    boolean away = one.change().after() == null || checker.isTemporary(one.path());
    return away && verdict.is(PackageCheck.Verdict.DIFFERS)
        ? one.with(
            new PackageVerdict(
                new PackageCheck(
                    PackageCheck.Verdict.UNKNOWN,
                    verdict.check().name(),
                    verdict.check().version()),
                verdict.configFile()))
        : one;
  }

  /** For a while, dpkg gives each file that it replaces a second name. */
  private boolean isTemporary(Change change, Folder tree) {
    return hasTemporaryName(change)
        || (isOfLinkCount(change)
            && tree.find(change.path() + ".dpkg-tmp")
                .filter(twin -> twin.meta().inode() == change.entry().meta().inode())
                .isPresent());
  }

  private boolean hasTemporaryName(Change change) {
    return change.paths().stream().allMatch(checker::isTemporary);
  }

  private static boolean matches(PendingChange change) {
    return requireNonNull(change.verdict()).is(PackageCheck.Verdict.MATCHES);
  }

  /** Returns whether a file was replaced by one with other rights, which give nobody anything. */
  private static boolean isReplacedByPlainFile(Change change) {
    Entry before = change.before();
    Entry after = change.after();
    return before != null
        && after != null
        && change.changed().contains("inode")
        && change.changed().stream().anyMatch(Set.of("mode", "gid", "capabilities")::contains)
        && after.meta().uid() == 0
        && (after.meta().mode() & RISKY_MODE) == 0;
  }

  private static boolean isOfLinkCount(Change change) {
    return change.changed().equals(List.of("links", "ctime"));
  }

  private static Set<String> paths(Stream<Change> changes) {
    return changes.flatMap(change -> change.paths().stream()).collect(toSet());
  }
}
