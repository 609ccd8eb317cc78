package dev.watchpot.watch.held;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Durations;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.diff.Differ;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Metadata;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * All of one watch's paths that have changed and are not reported yet: why each is held, and until
 * when. It keeps no events, since a later comparison gives the net change. The monitor's thread
 * changes it, and any thread may ask {@link #why} and {@link #count}.
 */
public final class HeldPaths {
  /** A file must be still for this long before the kernel is asked about its writers. */
  public static final Duration STILL_BEFORE_ASKING = ofMillis(250);

  private static final long ASK_AGAIN_NANOS = MILLISECONDS.toNanos(200);
  private static final long READ_AGAIN_NANOS = MILLISECONDS.toNanos(50);
  private static final long ASK_MANAGER_NANOS = MILLISECONDS.toNanos(500);
  private static final int MAX_TORN_READS = 3;
  private static final int MAX_SAVED = 1_000;

  private final Watch watch;
  private final Timekeeper time;
  private final long quiet;
  private final long settleMax;
  private final Map<String, Instant> earlierRun;
  private final Map<String, Hold> holds = new ConcurrentHashMap<>();

  /** {@code earlierRun} is what {@link #since} returned at the end of the last run. */
  public HeldPaths(Watch watch, Map<String, Instant> earlierRun, Timekeeper time) {
    this.watch = watch;
    this.time = time;
    this.earlierRun = earlierRun;
    quiet =
        Durations.nanos(
            Durations.max(
                watch.settle(), watch.waitForClose() ? STILL_BEFORE_ASKING : Duration.ZERO));
    settleMax = Durations.nanos(watch.settleMax());
  }

  public boolean isEmpty() {
    return holds.isEmpty();
  }

  /** Returns a live view. */
  public Set<String> paths() {
    return Collections.unmodifiableSet(holds.keySet());
  }

  public Optional<WaitReason> why(String path) {
    return Optional.ofNullable(holds.get(path)).map(Hold::reason);
  }

  public int count(Predicate<WaitReason> wanted) {
    return having(hold -> wanted.test(hold.reason())).size();
  }

  /** Returns how long it is until the first path is due for another look. */
  public Duration untilDue() {
    return waits().min(Duration::compareTo).orElse(Watch.NEVER);
  }

  public Duration untilAllDue() {
    return waits().max(Duration::compareTo).orElse(Duration.ZERO);
  }

  /** Returns how long it is since any of the wanted paths has changed. */
  public Duration stillFor(Predicate<String> wanted) {
    long now = time.nanoTime();
    return holds.entrySet().stream()
        .filter(one -> wanted.test(one.getKey()))
        .map(one -> ofNanos(now - one.getValue().changedAt()))
        .min(Duration::compareTo)
        .orElse(Watch.NEVER);
  }

  /** Returns since when the oldest paths are held, so that a later run can keep settle-max. */
  public Map<String, Instant> since() {
    Instant now = time.now();
    long nanos = time.nanoTime();
    return holds.entrySet().stream()
        .sorted(comparingLong(one -> one.getValue().since() - nanos))
        .limit(MAX_SAVED)
        .collect(toMap(Map.Entry::getKey, one -> now.plusNanos(one.getValue().since() - nanos)));
  }

  public boolean isFromBeforeStart(String path) {
    Hold hold = holds.get(path);
    return hold != null && hold.fromBeforeStart();
  }

  /**
   * Goes on holding the due files that are open. Call it before a sweep looks: afterwards, a write
   * and its close could both fall in between.
   */
  public void keepOpen(long began, Writers writers, Folder seen) throws InterruptedException {
    for (String path :
        writers.among(
            having(
                hold ->
                    hold.reason().isSettling() && hold.isDue(began) && !isOverdue(hold.since())),
            seen)) {
      holds.computeIfPresent(
          path,
          (same, hold) -> hold.because(WaitReason.OPEN, until(hold.since(), ASK_AGAIN_NANOS)));
    }
  }

  /** Returns whether {@link #noteChanges} has any use for them. */
  public boolean wantsChanges() {
    return quiet > 0 || !holds.isEmpty();
  }

  /** Starts the wait anew for all that differs between two looks. */
  public void noteChanges(List<Change> changes, boolean firstSweep) {
    changes.forEach(change -> change.paths().forEach(path -> noteChange(path, change, firstSweep)));
  }

  /** Ends the waits that were over when a sweep {@code began}. Returns whether there was any. */
  public boolean releaseDue(long began) {
    return release(having(hold -> hold.isDue(began)));
  }

  /** Ends the wait for these paths, but for the files that are being written. Returns those. */
  public Set<String> releaseEarly(Set<String> paths, Writers writers, Folder seen)
      throws InterruptedException {
    Set<String> wanted = new HashSet<>(paths);
    wanted.retainAll(having(hold -> hold.reason().isSettling()));
    Set<String> open = writers.among(wanted, seen);
    wanted.removeAll(open);
    release(wanted);
    return open;
  }

  /** Returns {@code seen}, with each path whose wait goes on still as it was reported. */
  public Folder ready(Folder reported, Folder seen) {
    Set<String> waiting = having(hold -> hold.reason().isSettling());
    return waiting.isEmpty()
        ? seen
        : HoldBack.of(waiting, reported, seen, Differ.between(reported, seen, Watch.Compare.STAT));
  }

  /** Holds a file that has changed while it was read, a few times in a row. Returns whether so. */
  public boolean holdTorn(Change change, boolean firstSweep) {
    Hold old = of(change, firstSweep);
    if (old.tornReads() >= MAX_TORN_READS) {
      return false;
    }
    long now = time.nanoTime();
    long until = now + Math.max(READ_AGAIN_NANOS, until(old.since(), quiet) - now);
    holds.put(
        change.path(),
        new Hold(
            WaitReason.CHANGING,
            old.since(),
            old.changedAt(),
            until,
            old.tornReads() + 1,
            old.fromBeforeStart()));
    return true;
  }

  /** Holds a change until the next comparison, which judges it anew. */
  public void hold(Change change, WaitReason reason, boolean firstSweep) {
    holds.put(change.path(), of(change, firstSweep).because(reason));
  }

  /** Holds a change until the package manager is asked again, unless it is settling once more. */
  public void holdForPackageManager(Change change, boolean firstSweep) {
    long until = time.nanoTime() + ASK_MANAGER_NANOS;
    for (String path : change.paths()) {
      Hold old =
          requireNonNullElseGet(
              holds.get(path), () -> first(path, change, firstSweep).because(WaitReason.DEPENDENT));
      holds.put(
          path, old.reason().isSettling() ? old : old.because(WaitReason.PACKAGE_MANAGER, until));
    }
  }

  /** Returns how long a path has been held. */
  public Duration heldFor(String path, boolean firstSweep) {
    Hold hold = holds.get(path);
    return ofNanos(
        hold != null
            ? time.nanoTime() - hold.since()
            : firstSweep && earlierRun.containsKey(path) ? age(earlierRun.get(path)) : 0);
  }

  /** Lets go of each path whose wait is over, and of which all that was seen is reported. */
  public void forgetReported(Folder reported, Folder seen) {
    holds
        .entrySet()
        .removeIf(
            one ->
                !one.getValue().reason().isSettling()
                    && (reported.equals(seen)
                        || known(reported, one.getKey()).equals(known(seen, one.getKey()))));
  }

  private static Optional<Metadata> known(Folder tree, String path) {
    return tree.find(path).filter(Entry::isSeen).map(Entry::meta);
  }

  private void noteChange(String path, Change change, boolean firstSweep) {
    Hold old = holds.get(path);
    if (old == null && quiet > 0) {
      holds.put(path, first(path, change, firstSweep));
    } else if (old != null && !firstSweep) {
      boolean waits = quiet > 0 && !isOverdue(old.since());
      holds.put(
          path,
          new Hold(
              quiet > 0 ? WaitReason.CHANGING : old.reason(),
              old.since(),
              postponesAlarm(change) ? time.nanoTime() : old.changedAt(),
              quiet > 0 ? until(old.since(), quiet) : old.until(),
              waits ? 0 : old.tornReads(),
              false));
    }
  }

  /** A touch or a chmod in a loop must not put off an alarm that it could not reset. */
  private boolean postponesAlarm(Change change) {
    if (change.type() == Event.Type.ATTRIBUTES || change.changed().equals(List.of("ctime"))) {
      return watch.boredUnless().contains(Event.Type.ATTRIBUTES);
    }
    return change.type() != Event.Type.MODIFIED
        || watch.compare() != Watch.Compare.CONTENT
        || change.changed().contains("size");
  }

  private Hold of(Change change, boolean firstSweep) {
    return requireNonNullElseGet(
        holds.get(change.path()), () -> first(change.path(), change, firstSweep));
  }

  private Hold first(String path, Change change, boolean firstSweep) {
    long now = time.nanoTime();
    // A file that is renamed again and again must not put settle-max off for good.
    Hold origin = holds.get(requireNonNullElse(change.from(), path));
    long since =
        origin != null
            ? origin.since()
            : firstSweep && earlierRun.containsKey(path) ? now - age(earlierRun.get(path)) : now;
    // Or each restart would make a file whose writer hangs look busy again.
    long changedAt =
        firstSweep && change.after() != null ? now - age(change.after().stat().ctime()) : now;
    return new Hold(WaitReason.CHANGING, since, changedAt, until(since, quiet), 0, firstSweep);
  }

  private long age(Instant then) {
    return Durations.nanos(Duration.between(then, time.now()));
  }

  /** Returns the end of a wait that starts now, unless settle-max ends it sooner. */
  private long until(long since, long wait) {
    long now = time.nanoTime();
    return now + Math.min(wait, settleMax - (now - since));
  }

  private boolean isOverdue(long since) {
    return time.nanoTime() - since >= settleMax;
  }

  private boolean release(Set<String> paths) {
    paths.forEach(
        path -> holds.computeIfPresent(path, (same, hold) -> hold.because(WaitReason.DEPENDENT)));
    return !paths.isEmpty();
  }

  private Set<String> having(Predicate<Hold> wanted) {
    return holds.isEmpty()
        ? Set.of()
        : holds.entrySet().stream()
            .filter(one -> wanted.test(one.getValue()))
            .map(Map.Entry::getKey)
            .collect(toSet());
  }

  private Stream<Duration> waits() {
    long now = time.nanoTime();
    return holds.values().stream()
        .filter(hold -> hold.reason().isTimed())
        .map(hold -> ofNanos(hold.until() - now));
  }
}
