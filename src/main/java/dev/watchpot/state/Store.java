package dev.watchpot.state;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Handle;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Step;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.monitor.Downtime;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.snapshot.Copies;
import dev.watchpot.watch.snapshot.Folder;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The saved state of a running Watchpot. Thread-safe. What cannot be written waits in memory, and
 * is written in order when the disk allows.
 */
public final class Store implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Store.class);
  private static final int MAX_UNSAVED = 100_000;
  private static final Duration CURSOR_DELAY = ofMillis(100);
  private static final Duration RETRY_DELAY = ofSeconds(1);
  private static final Duration FILE_CHECK_INTERVAL = ofSeconds(5);

  /**
   * After a failure, events are saved this many at a time. One large write needs twice the room
   * that they take in the end.
   */
  private static final int PORTION = 2_000;

  /** What to do when the state was deleted while it was open. */
  private record Observer(Runnable savedAnew, Consumer<IOException> lost) {}

  private final Path folder;
  private final Health health;

  @GuardedBy("this")
  private StateFolder lock;

  @GuardedBy("this")
  private @Nullable Observer observer;

  private volatile boolean hasRoom = true;
  private final Database database;
  private final Snapshots snapshots;
  private final Journal journal;
  private final LastRuns runs;
  private final Scheduler timers;
  private final Timekeeper time;
  private final Pruner pruner;
  private final long head;

  @GuardedBy("this")
  private final Map<String, Checkpoint> saved = new HashMap<>();

  @GuardedBy("this")
  private final Map<String, Checkpoint> unsaved = new HashMap<>();

  @GuardedBy("this")
  private final Map<String, SavedCopies> copies = new HashMap<>();

  /** The watches that have ended. They stay on the heap only until all their data is saved. */
  @GuardedBy("this")
  private final Set<String> unloading = new HashSet<>();

  private final Map<String, Cursor> cursors;
  private final AtomicBoolean saveIsDue = new AtomicBoolean();

  @GuardedBy("this")
  private Map<String, Cursor> savedCursors;

  @GuardedBy("this")
  private Retention retention = new Retention(Watch.NEVER, Long.MAX_VALUE);

  @GuardedBy("this")
  private @Nullable Handle<?> pruning;

  private volatile @Nullable Trouble failure;
  private final AtomicLong lastDamaged = new AtomicLong();

  /** Whether the write-ahead log still holds a copy that was erased. */
  @GuardedBy("this")
  private boolean logHoldsErased;

  @GuardedBy("this")
  private boolean closed;

  private Store(
      Path folder,
      StateFolder lock,
      Database database,
      Scheduler timers,
      Timekeeper time,
      Health health)
      throws IOException {
    this.health = health;
    this.folder = folder;
    this.lock = lock;
    this.database = database;
    this.timers = timers;
    this.time = time;
    snapshots = new Snapshots(database, time);
    journal = new Journal(database, this::reportDamage);
    pruner = new Pruner(database, journal, time);
    savedCursors = journal.cursors();
    cursors = new ConcurrentHashMap<>(savedCursors);
    try {
      head =
          Math.max(
              Journal.head(database),
              savedCursors.values().stream().mapToLong(Cursor::seq).max().orElse(0));
      runs = new LastRuns(database, time);
    } catch (SQLException e) {
      throw StateException.of(database.file, e);
    }
  }

  /** Locks and opens {@code folder}. Cursors, retries and pruning run on {@code timers}. */
  public static Store open(Path folder, Scheduler timers, Timekeeper time, Health health)
      throws IOException {
    StateFolder lock = StateFolder.take(folder);
    Database database = null;
    try {
      database = Database.write(folder.resolve(StateFiles.DATABASE));
      Migration.runIfThereIsRoom(database);
      return new Store(folder, lock, database, timers, time, health);
    } catch (IOException e) {
      try (lock;
          Database opened = database) {
        throw e;
      }
    }
  }

  /** From now on, it saves the state anew if its files are deleted, and tells how that went. */
  public synchronized void observe(Runnable savedAnew, Consumer<IOException> lost) {
    observer = new Observer(savedAnew, lost);
    timers.every(
        FILE_CHECK_INTERVAL,
        this,
        store -> {
          store.saveUnlessFailing();
          return Step.again(store);
        });
  }

  /** Returns the paths that the store writes to. */
  public List<Path> ownPaths() {
    return StateFiles.ownPaths(folder);
  }

  /** Returns the highest number that an event had when the store was opened. */
  public long head() {
    return head;
  }

  public synchronized Optional<Checkpoint> load(String watch) throws StateException {
    unloading.remove(watch);
    if (!saved.containsKey(watch)) {
      snapshots.load(watch).ifPresent(checkpoint -> saved.put(watch, checkpoint));
    }
    Checkpoint known = unsaved.getOrDefault(watch, saved.get(watch));
    // Without a checkpoint it would be a first start, at which report-existing reports all.
    return known == null && snapshots.isForgotten(watch)
        ? Optional.of(new Checkpoint(Folder.unknown(), Map.of(), time.now(), false))
        : Optional.ofNullable(known);
  }

  /** Notes that a watch starts. Returns how its last run ended, unless this is its first. */
  public synchronized Optional<Downtime> begin(String watch) {
    return runs.begin(watch);
  }

  /** Saves that all other watches have stopped in good order, and frees the heap of them. */
  public synchronized void stopAllBut(Set<String> watches) {
    runs.stopAllBut(watches);
    if (runs.hasUnsaved()) {
      saveUnlessFailing();
    }
    unloading.addAll(saved.keySet());
    unloading.addAll(unsaved.keySet());
    unloading.addAll(copies.keySet());
    unloading.removeAll(watches);
    unloadWhatIsSaved();
  }

  /** Has a watch's saved events come back with their paths in this file system. */
  public synchronized void readPathsIn(String watch, FileSystem files) {
    journal.readPathsIn(watch, files);
  }

  public synchronized Copies copies(String watch) {
    return copies.computeIfAbsent(watch, name -> new SavedCopies(this, database, name));
  }

  /** Saves events together with the checkpoint that they lead to, after a {@link #load}. */
  public synchronized void commit(String watch, @Nullable Checkpoint checkpoint, EventBatch batch) {
    journal.add(batch);
    runs.note(watch, batch);
    if (checkpoint != null) {
      unsaved.put(watch, checkpoint);
      Optional.ofNullable(copies.get(watch)).ifPresent(SavedCopies::confirm);
    }
    if (failure == null) {
      // The cursors have a timer of their own. To write them all with each commit is slow with many
      // listeners.
      save(savedCursors.keySet().equals(cursors.keySet()) ? savedCursors : Map.copyOf(cursors));
    }
    reportSaving();
  }

  /** Returns false while so much is waiting for the disk that no more should be added. */
  public boolean hasRoom() {
    return hasRoom;
  }

  /** Returns whether the last write has failed. It waits for no write. */
  public boolean isFailing() {
    return failure != null;
  }

  /** Returns the first {@code limit} events that are due after a cursor. */
  public synchronized List<NumberedEvent> read(Cursor cursor, int limit) throws IOException {
    return journal.read(cursor, limit);
  }

  public synchronized long count(Cursor cursor) throws IOException {
    try {
      return journal.count(cursor);
    } catch (SQLException e) {
      throw StateException.of(database.file, e);
    }
  }

  /** Returns where a listener stands. A new one starts after the event {@code head}. */
  public Cursor cursor(String listener, long head) {
    return cursors.computeIfAbsent(listener, unused -> Cursor.at(head));
  }

  /** Returns the time of a watch's last change in the history. */
  public synchronized @Nullable Instant lastChange(String watch) throws StateException {
    return journal.lastChange(watch);
  }

  public Set<String> listeners() {
    return Set.copyOf(cursors.keySet());
  }

  /** Forgets a watch that is not running, or one path in it. */
  public synchronized void forget(String watch, @Nullable Path path) throws IOException {
    save();
    if (failure != null) {
      throw StateException.unusable(failure.text() + "; " + failure.remedy());
    }
    Forgetting.forget(database, watch, path);
    saved.remove(watch);
  }

  /** Moves a cursor. It is saved a moment later, so that a busy listener shares one write. */
  public void advance(String listener, Cursor cursor) {
    cursors.replace(listener, cursor);
    saveAfter(CURSOR_DELAY);
  }

  public void dropCursorsBut(Set<String> listeners) {
    cursors.keySet().retainAll(listeners);
  }

  /** Drops all other listeners' cursors, and prunes by {@code retention} from now on. */
  public synchronized void keep(Set<String> listeners, Retention retention) {
    dropCursorsBut(listeners);
    this.retention = retention;
    saveUnlessFailing();
    pruneAfter(Duration.ZERO);
  }

  synchronized void saveUnlessFailing() {
    if (failure == null) {
      save();
    }
  }

  private void saveAfter(Duration delay) {
    if (!saveIsDue.getAndSet(true)) {
      timers.after(
          delay,
          () -> {
            saveIsDue.set(false);
            save();
            pruneAfter(Duration.ZERO);
          });
    }
  }

  private synchronized void save() {
    save(Map.copyOf(cursors));
  }

  private synchronized void save(Map<String, Cursor> positions) {
    boolean idle =
        unsaved.isEmpty()
            && journal.unsaved() == 0
            && !isGone()
            && !runs.hasUnsaved()
            && failure == null
            && positions.equals(savedCursors)
            && copies.values().stream().noneMatch(SavedCopies::hasUnsaved);
    if (closed || (!idle && !write(positions))) {
      return;
    }
    unloadWhatIsSaved();
    logHoldsErased = logHoldsErased && !database.emptyLog();
    if (logHoldsErased) {
      saveAfter(RETRY_DELAY);
    }
  }

  @GuardedBy("this")
  private void unloadWhatIsSaved() {
    for (String watch : List.copyOf(unloading)) {
      SavedCopies ofWatch = copies.get(watch);
      if (!unsaved.containsKey(watch) && (ofWatch == null || !ofWatch.hasUnsaved())) {
        saved.remove(watch);
        copies.remove(watch);
        unloading.remove(watch);
      }
    }
  }

  /** Returns whether all is saved. */
  @GuardedBy("this")
  private boolean write(Map<String, Cursor> positions) {
    long passed = positions.values().stream().mapToLong(Cursor::passed).min().orElse(0);
    try {
      saveAnewIfGone();
      Migration.run(database);
      long excess = failure == null ? 0 : journal.lastExcess(retention, passed);
      // The checkpoint comes last. So after a kill in between, the next start reports these changes
      // again.
      while (failure != null && journal.unsaved() > PORTION) {
        long through = Math.max(excess, journal.endOfPortion(PORTION));
        database.transact(false, () -> journal.write(excess, through));
        journal.committed(through);
      }
      database.transact(
          journal.unsaved() > 0 || runs.hasUnsaved(), () -> writeRows(positions, excess));
    } catch (SQLException | IOException e) {
      fail(e);
      return false;
    }
    journal.committed(Long.MAX_VALUE);
    runs.committed();
    copies.values().forEach(SavedCopies::committed);
    saved.putAll(unsaved);
    unsaved.clear();
    savedCursors = positions;
    if (failure != null) {
      LOG.info("saving to {} works again, and nothing is missing", database.file);
    }
    failure = null;
    reportSaving();
    return true;
  }

  @GuardedBy("this")
  private void fail(Exception cause) {
    String why =
        "cannot save to "
            + database.file
            + ": "
            + (cause instanceof SQLException sql ? Database.reason(sql) : Words.why(cause));
    if (failure == null) {
      LOG.error(closed ? "{}" : "{}; watching goes on, and all is saved once the disk allows", why);
      LOG.debug("the cause", cause);
    }
    boolean isFull =
        Files.isDirectory(folder) && folder.toFile().getUsableSpace() < Database.TIGHT_BYTES;
    failure =
        Trouble.problem(
            why,
            isFull
                ? "make room on that disk, or lower history-max-size and reload; a write needs twice the room that it takes in the end"
                : "check that the disk works and is not read-only; if the file is damaged, stop Watchpot and restore it");
    reportSaving();
    saveAfter(RETRY_DELAY);
  }

  @GuardedBy("this")
  private void reportSaving() {
    hasRoom = failure == null || journal.unsaved() < MAX_UNSAVED;
    List<Trouble> troubles = new ArrayList<>(Stream.ofNullable(failure).toList());
    if (!hasRoom) {
      troubles.add(
          Trouble.problem(
              "sweeps are paused, since too many events could not be saved",
              "they go on when saving works again, and then report what has changed"));
    }
    health.report(Health.Area.STATE, "saving", troubles);
  }

  @GuardedBy("this")
  private boolean isGone() {
    return observer != null && (lock.isGone() || database.isGone());
  }

  private void reportDamage(long seq) {
    if (lastDamaged.getAndSet(seq) != seq) {
      String text = "event number " + seq + " in " + database.file + " is damaged, and was skipped";
      LOG.error(text);
      health.report(
          Health.Area.STATE,
          "damage",
          Trouble.problem(
                  text,
                  "check the disk; that event is lost, and this problem ends after a day or with a restart")
              .forADayFrom(time.now()));
    }
  }

  /**
   * An open file can still be read after it is deleted. So nothing is lost, if the folder can be
   * made again.
   */
  @GuardedBy("this")
  private void saveAnewIfGone() throws IOException, SQLException {
    if (observer == null || !isGone()) {
      return;
    }
    try {
      lock.close();
      lock = StateFolder.take(folder);
    } catch (StateException e) {
      throw giveUp(observer, e);
    }
    database.copyToDraft();
    try {
      database.switchToDraft();
    } catch (IOException | SQLException e) {
      throw giveUp(observer, e);
    }
    String text =
        "the state in "
            + folder
            + " was deleted or replaced, and Watchpot has saved it anew, with its history";
    LOG.warn(text);
    health.report(
        Health.Area.STATE,
        "deleted",
        Trouble.note(text, "to delete or restore the state, stop Watchpot first")
            .forADayFrom(time.now()));
    timers.after(Duration.ZERO, observer.savedAnew());
  }

  @GuardedBy("this")
  private IOException giveUp(Observer told, Exception cause) {
    closed = true;
    var lost =
        new IOException(
            "the state in "
                + folder
                + " was deleted, so its history is lost, and changes until the next start may be missed: "
                + cause.getMessage(),
            cause);
    told.lost().accept(lost);
    return lost;
  }

  private synchronized void writeRows(Map<String, Cursor> positions, long excess)
      throws SQLException {
    journal.write(excess, Long.MAX_VALUE);
    for (Map.Entry<String, Checkpoint> next : unsaved.entrySet()) {
      snapshots.save(next.getKey(), saved.get(next.getKey()), next.getValue());
    }
    if (!positions.equals(savedCursors) || failure != null) {
      journal.writeCursors(positions);
    }
    runs.write();
    for (SavedCopies ofWatch : copies.values()) {
      logHoldsErased |= ofWatch.write();
    }
  }

  private synchronized void pruneAfter(Duration delay) {
    if (pruning != null) {
      pruning.cancel();
    }

    Duration rest =
        Durations.max(RETRY_DELAY, Durations.min(retention.age().dividedBy(2), ofMinutes(1)));
    pruning = timers.after(delay, () -> pruneAfter(prune() ? ofMillis(1) : rest));
  }

  private synchronized boolean prune() {
    // On a full disk the saved cursors are out of date, and would keep delivered events from being
    // pruned.
    return !closed
        && pruner.prune(
            retention,
            () -> {
              if (failure != null && database.has("cursors", "backlog")) {
                journal.writeCursors(Map.copyOf(cursors));
              }
            });
  }

  @Override
  public synchronized void close() throws IOException {
    save();
    if (failure != null && !closed) {
      LOG.error(
          "{} could not be saved; the next start reports what has changed since the last save",
          Words.count(journal.unsaved(), "event"));
    }
    // A run with --once lives too briefly for the timer.
    long deadline = time.nanoTime() + SECONDS.toNanos(1);
    boolean more = true;
    while (more && deadline - time.nanoTime() > 0) {
      more = prune();
    }
    closed = true;
    database.close();
    lock.close();
  }
}
