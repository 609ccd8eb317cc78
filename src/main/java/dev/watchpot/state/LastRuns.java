package dev.watchpot.state;

import static java.util.Objects.requireNonNull;

import dev.watchpot.api.Event;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.monitor.Downtime;
import dev.watchpot.watch.monitor.Downtime.Ending;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * The table that tells each watch's next start how this run ended. A row says "crashed" from the
 * start until a stop in good order, so nothing is written in between. For one thread at a time.
 */
final class LastRuns {
  /** With {@code watching}, any later event of the history shows that the watch still ran. */
  private record Row(Downtime downtime, boolean watching) {}

  private final Database database;
  private final Timekeeper time;
  private final Map<String, Row> rows = new HashMap<>();
  private final Set<String> unsaved = new HashSet<>();
  private final Set<String> running = new HashSet<>();

  /** What the watches have still to report. It outlives a run that ends before its first sweep. */
  private final Map<String, Downtime> untold = new HashMap<>();

  /**
   * The rows whose time was taken from the last event. They are saved before new events would
   * change that time.
   */
  private final Set<String> completed = new HashSet<>();

  LastRuns(Database database, Timekeeper time) throws IOException, SQLException {
    this.database = database;
    this.time = time;
    long lastEvent = database.number("SELECT time FROM events ORDER BY seq DESC LIMIT 1");
    if (database.has("runs")) {
      database.query(
          row -> {
            boolean watching = row.getBoolean(4);
            long since = Math.max(row.getLong(2), watching ? lastEvent : 0);
            restore(row.getString(1), since, ending(row.getString(3)), watching);
          },
          "SELECT watch, since, ending, watching FROM runs");
    }
    // An older release saved no rows. So the best guess is the time of the last event, or of the
    // last change.
    database.query(
        row -> restore(row.getString(1), row.getLong(2), Ending.UNKNOWN, true),
        "SELECT name, max(quiet_since, ifnull((SELECT time FROM events WHERE watch = name ORDER BY seq DESC LIMIT 1), 0)) FROM watches"
            + (database.has("runs") ? " WHERE name NOT IN (SELECT watch FROM runs)" : ""));
  }

  private void restore(String watch, long since, Ending ending, boolean differs) {
    rows.put(watch, new Row(new Downtime(Instant.ofEpochMilli(since), ending), false));
    if (differs) {
      completed.add(watch);
    }
  }

  private static Ending ending(String word) {
    try {
      return Words.parse(Ending.class, word);
    } catch (IllegalArgumentException e) {
      return Ending.UNKNOWN;
    }
  }

  /** Notes that a watch starts. Returns how its last run ended, unless this is its first. */
  Optional<Downtime> begin(String watch) {
    unsaved.addAll(completed);
    completed.clear();
    Optional<Downtime> last = Optional.ofNullable(rows.get(watch)).map(Row::downtime);
    last.ifPresent(downtime -> untold.put(watch, downtime));
    running.add(watch);
    set(watch, new Downtime(last.map(Downtime::since).orElseGet(time::now), Ending.CRASHED), false);
    return last;
  }

  /** Notes the end of a watch's first sweep, and a stop out of boredom. */
  void note(String watch, EventBatch batch) {
    boolean starts = batch.counts().containsKey(Event.Type.WATCHING);
    // A watch that stays bored and goes on sends a warning. One that stops does not.
    boolean ends = batch.counts().containsKey(Event.Type.BORED) && !batch.events().get(0).warning();
    if ((starts || ends) && running.contains(watch)) {
      untold.remove(watch);
      set(watch, new Downtime(time.now(), Ending.CRASHED), starts);
    }
  }

  /** Notes that all other watches have stopped in good order. */
  void stopAllBut(Set<String> watches) {
    for (String watch : List.copyOf(running)) {
      Row row = rows.get(watch);
      if (row != null && !watches.contains(watch)) {
        Instant since = row.watching() ? time.now() : row.downtime().since();
        set(watch, untold.getOrDefault(watch, new Downtime(since, Ending.STOPPED)), false);
        untold.remove(watch);
        running.remove(watch);
      }
    }
  }

  private void set(String watch, Downtime downtime, boolean watching) {
    rows.put(watch, new Row(downtime, watching));
    unsaved.add(watch);
  }

  boolean hasUnsaved() {
    return !unsaved.isEmpty();
  }

  /** Writes the rows that have changed. They stay unsaved until {@link #committed}. */
  void write() throws SQLException {
    for (String watch : unsaved) {
      Row row = requireNonNull(rows.get(watch));
      database.update(
          "INSERT OR REPLACE INTO runs (watch, since, ending, watching) VALUES (?, ?, ?, ?)",
          watch,
          row.downtime().since().toEpochMilli(),
          Words.of(row.downtime().ending()),
          row.watching());
    }
  }

  void committed() {
    unsaved.clear();
  }
}
