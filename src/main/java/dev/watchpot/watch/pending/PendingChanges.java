package dev.watchpot.watch.pending;

import static java.time.Duration.ofNanos;
import static java.util.Objects.requireNonNullElse;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Durations;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.diff.Differ;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.pending.PendingState.Label;
import dev.watchpot.watch.pending.PendingState.Origin;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The changes that one watch has seen and not reported yet. They are the difference between two
 * snapshots, so several changes to one path add up to one. Each changed path has a {@link
 * PendingState} beside that.
 *
 * <p>For the monitor's thread. Any thread may call {@link #why} and {@link #count}.
 */
public final class PendingChanges {
  /**
   * A comparison or a checkpoint goes through all held paths. This pause for each of them keeps
   * that work below a tenth of the time.
   */
  private static final long PAUSE_NANOS_PER_PATH = MICROSECONDS.toNanos(100);

  /** That pause makes no event later than by this part of {@code settle}. */
  private static final int PARTS_OF_SETTLE = 20;

  private final Watch watch;
  private final Timekeeper time;
  private final SettleGate settle;
  private final List<Gate> gates;

  private Folder reported;
  private Folder seen;
  private volatile PathMap<PendingState> states = new PathMap<>();
  private Map<String, Fault> faults = Map.of();

  /**
   * The state of each change that has none of its own. A flood that no gate holds then needs no
   * map.
   */
  private PendingState defaultState;

  /**
   * When the held paths were last looked at. A wait counts as over only if it ended before this,
   * since its path must be looked at once more.
   */
  private long revisitedAt;

  private OptionalLong due = OptionalLong.empty();
  private long notBefore;

  private @Nullable Unreported checkpointed;
  private long nextCheckpoint;

  public PendingChanges(
      Watch watch,
      Folder reported,
      Unreported unreported,
      SettleGate settle,
      List<Gate> gates,
      Timekeeper time) {
    this.watch = watch;
    this.reported = reported;
    this.settle = settle;
    this.gates = gates;
    this.time = time;
    seen = unreported.seen();
    long now = time.nanoTime();
    defaultState = PendingState.found(now, Origin.LIVE);
    revisitedAt = now;
    notBefore = now;
    nextCheckpoint = now;
    // The settings may be others now, so each wait starts anew.
    unreported
        .states()
        .entries()
        .forEach(
            one ->
                states.put(
                    one.getKey(),
                    one.getValue().reason().keepsVersion()
                        ? one.getValue()
                        : settle.restart(one.getValue(), now)));
  }

  /**
   * Takes in a look. Returns the older changes that have to be reported before it replaces them.
   */
  public List<PendingChange> add(Look look) throws InterruptedException {
    boolean needsStates = settle.nanos() > 0 || look.labels().isPresent();
    List<Change> changes =
        needsStates || !isEmpty()
            ? Differ.between(seen, look.tree(), Watch.Compare.STAT)
            : List.of();
    boolean sameFaults = faults.keySet().equals(look.faults().keySet());
    boolean differs = !look.tree().equals(seen);
    List<PendingChange> replaced = releaseReplacedBy(changes);
    defaultState = PendingState.found(time.nanoTime(), look.origin());
    for (Change change : changes) {
      if (needsStates || change.paths().stream().anyMatch(path -> states.get(path) != null)) {
        remember(change, look);
      }
    }
    if (!sameFaults || (differs && (settle.nanos() == 0 || changes.isEmpty()))) {
      schedule(defaultState.due());
    }
    checkpointed = differs ? null : checkpointed;
    seen = look.tree();
    faults = look.faults();
    return replaced;
  }

  /**
   * Leads the changes through the gates. Returns those that have passed, and takes them as
   * reported.
   *
   * @param successorCovers before a reload, the changes that will still be watched. Only those may
   *     go on waiting.
   */
  public List<PendingChange> release(Optional<Predicate<Change>> successorCovers)
      throws InterruptedException, TimeoutException {
    var batch = new Batch(this, watch.compare(), successorCovers.map(this::leaving));
    for (Gate gate : gates) {
      gate.check(batch);
    }
    return finish(batch);
  }

  /** Returns the paths whose changes no successor will find, and those that these depend on. */
  private Set<String> leaving(Predicate<Change> successorCovers) {
    List<Change> all = Differ.between(reported, seen, Watch.Compare.STAT);
    return HoldBack.withDependencies(
        all.stream().filter(successorCovers.negate()).map(Change::path).collect(toSet()), all);
  }

  /**
   * Returns the held paths that the next look has to include: all but those that are still
   * settling.
   */
  public Stream<String> revisit() {
    revisitedAt = time.nanoTime();
    return pathsThatAre(state -> !isStillWaiting(state));
  }

  /** Returns how long it is until {@link #release} has something to do. */
  public Duration untilDue() {
    long now = time.nanoTime();
    return due.isEmpty() ? Watch.NEVER : ofNanos(Math.max(due.getAsLong() - now, notBefore - now));
  }

  public boolean isDue() {
    return untilDue().compareTo(Duration.ZERO) <= 0;
  }

  public Duration untilAllDue() {
    long now = time.nanoTime();
    return ofNanos(states.values().mapToLong(state -> state.due() - now).max().orElse(0));
  }

  /**
   * Returns whether something has happened since {@link #unreported} was last called, and that was
   * long enough ago.
   */
  public boolean isWorthACheckpoint() {
    return checkpointed == null && time.nanoTime() - nextCheckpoint >= 0;
  }

  public Unreported unreported() {
    if (checkpointed == null) {
      checkpointed = new Unreported(seen, states.copy());
      nextCheckpoint = time.nanoTime() + count(reason -> true) * PAUSE_NANOS_PER_PATH;
    }
    return checkpointed;
  }

  /** Returns the snapshot that the events so far lead to. */
  public Folder reported() {
    return reported;
  }

  /** Returns the snapshot of the latest look. */
  public Folder seen() {
    return seen;
  }

  /** Returns the paths that the latest look could not see. */
  public Map<String, Fault> faults() {
    return faults;
  }

  /** Returns whether no path is held. */
  public boolean isEmpty() {
    return states.isEmpty();
  }

  public Optional<PendingState> find(String path) {
    return Optional.ofNullable(states.get(path));
  }

  public Optional<WaitReason> why(String path) {
    return find(path).map(PendingState::reason);
  }

  public long count(Predicate<WaitReason> wanted) {
    return states.values().filter(state -> wanted.test(state.reason())).count();
  }

  public Stream<String> pathsThatAre(Predicate<PendingState> wanted) {
    return states.entries().filter(one -> wanted.test(one.getValue())).map(Map.Entry::getKey);
  }

  boolean isStillWaiting(PendingState state) {
    return state.isWaitingForWriterAt(revisitedAt);
  }

  PendingState stateOf(String path) {
    return requireNonNullElse(states.get(path), defaultState);
  }

  PendingState stateOf(Change change) {
    if (isEmpty()) {
      return defaultState;
    }
    String from = change.from();
    return from == null ? stateOf(change.path()) : stateOf(change.path()).movedFrom(stateOf(from));
  }

  private void remember(Change change, Look look) {
    List<Label> labels = look.labels().map(windows -> windows.apply(change)).orElse(List.of());
    if (!labels.isEmpty()
        && !change.entry().isFolder()
        && isUnreportedWithoutState(change.path())) {
      labels = List.of();
    }
    long since = defaultState.since();
    for (PendingState old : change.paths().stream().flatMap(path -> find(path).stream()).toList()) {
      labels = old.labelsAmong(labels);
      since = old.since() - since < 0 ? old.since() : since;
    }
    for (String path : change.paths()) {
      PendingState old = stateOf(path);
      var next =
          new PendingState(
              old.reason(),
              since,
              activeAt(change, path),
              old.due(),
              old.tornReads(),
              look.origin(),
              labels);
      next = settle.nanos() > 0 ? settle.restart(next, defaultState.since()) : next;
      states.put(path, next);
      schedule(next.due());
    }
  }

  /**
   * If a read hangs, a sweep looks twice. Its first look may have found a change before any window
   * was in force.
   */
  private boolean isUnreportedWithoutState(String path) {
    return settle.nanos() == 0
        && states.get(path) == null
        && !reported
            .find(path)
            .filter(Entry::isSeen)
            .map(Entry::meta)
            .equals(seen.find(path).map(Entry::meta));
  }

  private long activeAt(Change change, String path) {
    Entry after = change.after();
    if (defaultState.origin() != Origin.LIVE && after != null) {
      // Or each restart would make a file whose writer hangs look busy again.
      return time.nanoTime() - Durations.nanos(Duration.between(after.stat().ctime(), time.now()));
    }
    return (postponesAlarm(change) ? defaultState : stateOf(path)).activeAt();
  }

  /** A touch or a chmod in a loop must not postpone an alarm that its event could not reset. */
  private boolean postponesAlarm(Change change) {
    if (change.type() == Event.Type.ATTRIBUTES || change.changed().equals(List.of("ctime"))) {
      return watch.boredUnless().contains(Event.Type.ATTRIBUTES);
    }
    return change.type() != Event.Type.MODIFIED
        || watch.compare() != Watch.Compare.CONTENT
        || change.changed().contains("size");
  }

  private List<PendingChange> releaseReplacedBy(List<Change> newer) throws InterruptedException {
    if (isEmpty()
        || newer.stream()
            .flatMap(change -> change.paths().stream())
            .noneMatch(path -> stateOf(path).reason().keepsVersion())) {
      return List.of();
    }
    var batch = new Batch(this, watch.compare(), Optional.empty());
    for (PendingChange change : batch.changes()) {
      if (!change.state().reason().keepsVersion()) {
        batch.hold(change, change.state());
      }
    }
    for (Gate gate : gates) {
      gate.checkBefore(newer, batch);
    }
    List<PendingChange> released = finish(batch);
    schedule(time.nanoTime());
    return released;
  }

  /** Takes what is left in a batch as reported, and keeps the states of the rest. */
  private List<PendingChange> finish(Batch batch) {
    List<PendingChange> released = batch.changes();
    reported = batch.tree();
    seen = batch.holdsAny() ? batch.seen() : reported;
    var next = new PathMap<PendingState>();
    // A file that has come and gone has no change, but its settle-max must count on if it comes
    // again.
    states
        .entries()
        .filter(one -> isStillWaiting(one.getValue()))
        .forEach(one -> next.put(one.getKey(), one.getValue()));
    for (Change change : Differ.between(reported, seen, watch.compare())) {
      change
          .paths()
          .forEach(
              path -> next.put(path, batch.held(path).orElseGet(() -> dependent(stateOf(path)))));
    }
    states = next;
    checkpointed = null;
    nextCheckpoint = time.nanoTime();
    due = OptionalLong.empty();
    next.values()
        .mapToLong(PendingState::due)
        .filter(time -> time - revisitedAt > 0)
        .forEach(this::schedule);
    notBefore =
        time.nanoTime()
            + Math.min(
                count(reason -> true) * PAUSE_NANOS_PER_PATH, settle.nanos() / PARTS_OF_SETTLE);
    return released;
  }

  private PendingState dependent(PendingState state) {
    return isStillWaiting(state) || state.reason().keepsVersion()
        ? state
        : state.waitFor(WaitReason.DEPENDENT);
  }

  private void schedule(long time) {
    due = due.isPresent() && due.getAsLong() - time <= 0 ? due : OptionalLong.of(time);
  }
}
