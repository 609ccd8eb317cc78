package dev.watchpot.watch.monitor;

import static java.time.Duration.ofMinutes;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageCheck.Verdict;
import dev.watchpot.api.Watch;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.diff.Differ;
import dev.watchpot.watch.held.HeldPaths;
import dev.watchpot.watch.held.HoldBack;
import dev.watchpot.watch.held.WaitReason;
import dev.watchpot.watch.packages.PackageChecker;
import dev.watchpot.watch.packages.PackageChecker.Result;
import dev.watchpot.watch.snapshot.Folder;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The last stage of a sweep, with {@code packages}. It gives each change its verdict. While a
 * package manager is at work, it holds back those that do not match yet.
 */
final class PackageWait {
  private static final Duration LONGEST = ofMinutes(10);

  /** The changes to report now, their verdicts, and the snapshot that they lead to. */
  record Ready(List<Change> changes, Map<Change, Result> verdicts, Folder tree) {}

  private final PackageChecker checker;
  private final HeldPaths held;
  private final Watch.Compare compare;

  /** Whether the lock was held when changes were last judged. */
  private boolean wasLocked;

  PackageWait(PackageChecker checker, HeldPaths held, Watch.Compare compare) {
    this.checker = checker;
    this.held = held;
    this.compare = compare;
  }

  /**
   * Returns what is ready to be reported.
   *
   * @param before what had settled at the last comparison
   * @param newer the changes from there to {@code settled}
   */
  Ready pass(
      Folder reported,
      Folder before,
      Folder settled,
      List<Change> newer,
      Predicate<Change> mayWait,
      boolean firstSweep)
      throws InterruptedException {
    Ready replaced = replaced(reported, before, newer);
    Ready rest = judge(replaced.tree(), settled, mayWait, firstSweep);
    Map<Change, Result> verdicts = new HashMap<>(replaced.verdicts());
    verdicts.putAll(rest.verdicts());
    if (rest.tree().equals(settled)
        && held.count(WaitReason::isSettling) == 0
        && (firstSweep || !verdicts.isEmpty())) {
      checker.caughtUp();
    }
    return new Ready(
        Stream.concat(replaced.changes().stream(), rest.changes().stream()).toList(),
        verdicts,
        rest.tree());
  }

  /**
   * Returns the waiting changes that {@code newer} ones are about to replace. To net them would let
   * anyone hide a change behind the lock, by undoing it in time.
   */
  private Ready replaced(Folder reported, Folder settled, List<Change> newer)
      throws InterruptedException {
    List<Change> waiting = Differ.between(reported, settled, compare);
    Set<String> changedAgain = waiting.isEmpty() ? Set.of() : paths(newer.stream());
    // A sweep can miss dpkg's second name for a file. The file's replacement then explains it.
    Set<String> swapped =
        waiting.isEmpty()
            ? Set.of()
            : paths(newer.stream().filter(change -> change.changed().contains("inode")));
    Set<String> due =
        HoldBack.withDependencies(
            paths(
                waiting.stream()
                    .filter(
                        change ->
                            !isScratch(change, settled)
                                && !(isOfLinkCount(change) && swapped.contains(change.path()))
                                && !Collections.disjoint(changedAgain, change.paths()))),
            waiting);
    if (due.isEmpty()) {
      return new Ready(List.of(), Map.of(), reported);
    }
    Folder tree =
        HoldBack.of(
            paths(waiting.stream().filter(change -> !due.contains(change.path()))),
            reported,
            settled,
            waiting);
    List<Change> changes = Differ.between(reported, tree, compare);
    Map<Change, Result> verdicts = verdicts(changes, tree);
    // A package manager may well take a file away for a while.
    verdicts.replaceAll(
        (change, result) ->
            (change.after() == null || checker.isScratch(change.path()))
                    && result.check().verdict() == Verdict.DIFFERS
                ? new Result(
                    new PackageCheck(
                        Verdict.UNKNOWN, result.check().name(), result.check().version()),
                    result.configFile())
                : result);
    return new Ready(changes, verdicts, tree);
  }

  /** Returns what is ready of all that lies between the two snapshots, and holds the rest. */
  private Ready judge(
      Folder reported, Folder settled, Predicate<Change> mayWait, boolean firstSweep)
      throws InterruptedException {
    List<Change> changes = Differ.between(reported, settled, compare);
    if (changes.isEmpty()) {
      return new Ready(changes, Map.of(), settled);
    }
    // Both before and after, since the database may be written while it is read.
    boolean atWork = checker.isManagerAtWork();
    Map<Change, Result> verdicts = verdicts(changes, settled);
    boolean locked = atWork || checker.isManagerAtWork();
    // The look may be older than the lock's end, and show scratch names that have gone since.
    // A whole upgrade can even fall into one slow look. A match is then the sign of it.
    boolean lockedBefore = wasLocked;
    boolean upgraded =
        verdicts.values().stream().anyMatch(one -> one.check().verdict() == Verdict.MATCHES);
    Predicate<Change> needsAnotherLook =
        change ->
            (hasScratchName(change) || isOfLinkCount(change))
                && (lockedBefore || (upgraded && held.why(change.path()).isEmpty()));
    wasLocked = locked;
    // What has changed once more is out of date, and waits to be replaced.
    Set<String> waiting =
        paths(
            changes.stream()
                .filter(
                    change ->
                        locked
                            || needsAnotherLook.test(change)
                            || held.why(change.path()).filter(WaitReason::isSettling).isPresent())
                .filter(
                    change ->
                        requireNonNull(verdicts.get(change)).check().verdict() != Verdict.MATCHES
                            && mayWait.test(change)
                            && held.heldFor(change.path(), firstSweep).compareTo(LONGEST) < 0));
    if (waiting.isEmpty()) {
      return new Ready(changes, verdicts, settled);
    }
    // Those that are reported now are let go at once. Some others only depend on one that waits.
    changes.forEach(change -> held.holdForPackageManager(change, firstSweep));
    Folder tree = HoldBack.of(waiting, reported, settled, changes);
    Map<String, Result> byName = new HashMap<>();
    verdicts.forEach((change, result) -> byName.put(name(change), result));
    List<Change> ready = Differ.between(reported, tree, compare);
    Map<Change, Result> known =
        verdicts(ready.stream().filter(change -> !byName.containsKey(name(change))).toList(), tree);
    ready.forEach(change -> known.computeIfAbsent(change, same -> byName.get(name(change))));
    return new Ready(ready, known, tree);
  }

  /** For a while, dpkg gives each file that it replaces a second name. */
  private boolean isScratch(Change change, Folder tree) {
    return hasScratchName(change)
        || (isOfLinkCount(change)
            && tree.find(change.path() + ".dpkg-tmp")
                .filter(twin -> twin.meta().inode() == change.entry().meta().inode())
                .isPresent());
  }

  private boolean hasScratchName(Change change) {
    return change.paths().stream().allMatch(checker::isScratch);
  }

  private static boolean isOfLinkCount(Change change) {
    return change.changed().equals(List.of("links", "ctime"));
  }

  private Map<Change, Result> verdicts(List<Change> changes, Folder tree)
      throws InterruptedException {
    Map<Change, Result> verdicts = new HashMap<>();
    List<Result> results = changes.isEmpty() ? List.of() : checker.check(changes, tree);
    for (int i = 0; i < changes.size(); i++) {
      verdicts.put(changes.get(i), results.get(i));
    }
    return verdicts;
  }

  /** Returns what is the same for a change in each comparison that finds it. */
  private static String name(Change change) {
    return change.type() + " " + change.paths();
  }

  private static Set<String> paths(Stream<Change> changes) {
    return changes.flatMap(change -> change.paths().stream()).collect(toSet());
  }
}
