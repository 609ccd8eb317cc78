package dev.watchpot.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.lists.Prefetch;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.EventJson;
import dev.watchpot.format.EventParser;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tables of events and cursors, and the events that could not be written to them yet. */
final class Journal {
  /** Less than any event takes. */
  private static final int SMALLEST_EVENT = 400;

  /** What an event takes on disk beyond its JSON and paths: keys, indexes and slack in pages. */
  private static final int OVERHEAD = 200;

  private static final int CHUNK = 128;

  private static final List<String> COLUMNS =
      List.of(
          "seq",
          "time",
          "total",
          "watch",
          "type",
          "path",
          "origin",
          "json",
          "writers",
          "explained");

  /** An event as it is saved. */
  private static final class Row {
    final long time;
    final String watch;
    final String type;
    final byte[] json;
    final byte[] path;
    final byte @Nullable [] origin;
    final @Nullable String writers;
    final int explained;

    Row(Event event) {
      time = event.time().toEpochMilli();
      watch = event.watch();
      type = Words.of(event.type());
      json = EventJson.of(event).getBytes(UTF_8);
      path = key(event.path());
      origin = event.from().map(Journal::key).orElse(null);
      writers = writers(event);
      explained = Skip.bits(event);
    }

    long bytes() {
      return OVERHEAD + json.length + 2L * (path.length + (origin == null ? 0 : origin.length));
    }
  }

  private final Database database;
  private final LongConsumer onDamage;
  private final List<EventBatch> unsaved = new ArrayList<>();
  private final Map<String, FileSystem> fileSystems = new HashMap<>();
  private long unsavedEvents;

  /** The last of the events in {@link #unsaved} that has been written after all, with a portion. */
  private long savedThrough;

  /**
   * {@code onDamage} hears the number of each saved event that cannot be read. Such an event is
   * skipped.
   */
  Journal(Database database, LongConsumer onDamage) {
    this.database = database;
    this.onDamage = onDamage;
  }

  /** Returns the highest number that has been handed out. */
  static long head(Database database) throws SQLException {
    return Math.max(
        database.number("SELECT max(seq) FROM events"),
        database.number("SELECT max(seq) FROM cursors"));
  }

  @Nullable Instant lastChange(String watch) throws StateException {
    try {
      long last = 0;
      for (Event.Type type :
          database.has("events_by_watch") ? Event.Type.changes() : Set.<Event.Type>of()) {
        last =
            Math.max(
                last,
                database.number(
                    "SELECT max(seq) FROM events WHERE watch = ? AND type = ?",
                    watch,
                    Words.of(type)));
      }
      return last == 0
          ? null
          : Instant.ofEpochMilli(database.number("SELECT time FROM events WHERE seq = ?", last));
    } catch (SQLException e) {
      throw StateException.of(database.file, e);
    }
  }

  void readPathsIn(String watch, FileSystem files) {
    if (!files.equals(FileSystems.getDefault())) {
      fileSystems.put(watch, files);
    }
  }

  void add(EventBatch batch) {
    if (!batch.events().isEmpty()) {
      unsaved.add(batch);
      unsavedEvents += batch.events().size();
    }
  }

  long unsaved() {
    return unsavedEvents;
  }

  /** Returns the last unsaved event that would be pruned as soon as it was written, or 0. */
  long lastExcess(Retention retention, long passed) {
    return unsaved.isEmpty()
        ? 0
        : Math.min(
            passed, unsaved.get(unsaved.size() - 1).last() - retention.bytes() / SMALLEST_EVENT);
  }

  /** Returns the number of the event that ends the first {@code count} unsaved ones. */
  long endOfPortion(int count) {
    return Math.max(savedThrough, unsaved.get(0).first() - 1) + count;
  }

  /** Writes the unsaved events between two numbers. They stay unsaved until {@link #committed}. */
  void write(long after, long through) throws SQLException {
    long total = total();
    for (EventBatch batch : unsaved) {
      long seq = Math.max(batch.first(), Math.max(after, savedThrough) + 1);
      long last = Math.min(batch.last(), through);
      List<Event> events =
          seq > last
              ? List.of()
              : batch
                  .events()
                  .subList((int) (seq - batch.first()), (int) (last + 1 - batch.first()));
      for (List<Row> rows :
          Prefetch.chunks(events, CHUNK, some -> some.stream().map(Row::new).toList())) {
        List<@Nullable Object> values = new ArrayList<>(rows.size() * COLUMNS.size());
        for (Row row : rows) {
          total += row.bytes();
          Collections.addAll(
              values,
              seq++,
              row.time,
              total,
              row.watch,
              row.type,
              row.path,
              row.origin,
              row.json,
              row.writers,
              row.explained);
        }
        database.insert("events", COLUMNS, values);
      }
    }
  }

  void committed(long through) {
    unsaved.removeIf(batch -> batch.last() <= through);
    savedThrough = unsaved.isEmpty() ? 0 : through;
    unsavedEvents =
        unsaved.stream()
            .mapToLong(batch -> batch.last() - Math.max(savedThrough, batch.first() - 1))
            .sum();
  }

  /** Returns the first {@code limit} events that are due after a cursor. */
  List<NumberedEvent> read(Cursor cursor, int limit) throws IOException {
    List<NumberedEvent> page = new ArrayList<>();
    for (int i = 0; i < cursor.spans().size() && page.size() < limit; i++) {
      Cursor.Span span = cursor.spans().get(i);
      long after = Math.max(cursor.seq(), span.after());
      eachSaved(
          span.selection(), after, cursor.end(i), event -> page.add(event) && page.size() < limit);
      unsaved(span.selection(), after, cursor.end(i)).limit(limit - page.size()).forEach(page::add);
    }
    return page;
  }

  /** Gives {@code reader} the selected events in their order, for as long as it returns true. */
  private void eachSaved(
      Selection selection, long after, long through, Predicate<NumberedEvent> reader)
      throws IOException {
    List<Object> values = new ArrayList<>(List.of(after, through));
    String test = selection.sql(database, values);
    database.queryWhile(
        row -> {
          Event event;
          try {
            event =
                EventParser.event(
                    requireNonNullElse(row.getBytes(2), new byte[0]), fileSystemOf(row));
          } catch (IOException e) {
            onDamage.accept(row.getLong(1));
            return true;
          }
          return !(selection.isAllInSql() || selection.takes(event))
              || reader.test(new NumberedEvent(row.getLong(1), event));
        },
        "SELECT seq, json, watch FROM events WHERE seq > ? AND seq <= ? AND "
            + test
            + " ORDER BY seq",
        values.toArray());
  }

  private FileSystem fileSystemOf(ResultSet row) throws SQLException {
    return fileSystems.isEmpty()
        ? FileSystems.getDefault()
        : fileSystems.getOrDefault(row.getString(3), FileSystems.getDefault());
  }

  long count(Cursor cursor) throws SQLException, IOException {
    long count = 0;
    for (int i = 0; i < cursor.spans().size(); i++) {
      Cursor.Span span = cursor.spans().get(i);
      long after = Math.max(cursor.seq(), span.after());
      count +=
          countSaved(span.selection(), after, cursor.end(i))
              + unsaved(span.selection(), after, cursor.end(i)).count();
    }
    return count;
  }

  private long countSaved(Selection selection, long after, long through)
      throws SQLException, IOException {
    if (!selection.isAllInSql()) {
      var count = new AtomicLong();
      eachSaved(selection, after, through, event -> count.incrementAndGet() > 0);
      return count.get();
    }
    List<Object> values = new ArrayList<>(List.of(after, through));
    String test = selection.sql(database, values);
    return database.number(
        "SELECT count(*) FROM events WHERE seq > ? AND seq <= ? AND " + test, values.toArray());
  }

  Map<String, Cursor> cursors() throws IOException {
    Map<String, Cursor> cursors = new HashMap<>();
    database.query(
        row -> {
          byte[] backlog = row.getBytes(3);
          cursors.put(
              row.getString(1),
              backlog == null ? Cursor.at(row.getLong(2)) : Cursor.decode(row.getLong(2), backlog));
        },
        "SELECT listener, seq, " + database.orNull("cursors", "backlog") + " FROM cursors");
    return cursors;
  }

  void writeCursors(Map<String, Cursor> cursors) throws SQLException {
    database.update("DELETE FROM cursors");
    for (Map.Entry<String, Cursor> cursor : cursors.entrySet()) {
      database.update(
          "INSERT INTO cursors (listener, seq, backlog) VALUES (?, ?, ?)",
          cursor.getKey(),
          cursor.getValue().passed(),
          cursor.getValue().encode());
    }
  }

  /** Drops some events that are too old or too many, but none still awaited. Returns if any. */
  boolean prune(Retention retention, Instant now, int portion) throws SQLException {
    long passed = database.number("SELECT min(seq) FROM cursors");
    long oldest =
        retention.age().equals(Watch.NEVER)
            ? Long.MIN_VALUE
            : now.minus(retention.age()).toEpochMilli();
    long excess = total() - retention.bytes();
    int dropped =
        drop(
            "SELECT seq FROM events WHERE time < ? AND +seq <= ? LIMIT ?", oldest, passed, portion);
    if (database.number("SELECT total FROM events ORDER BY seq LIMIT 1") <= excess) {
      dropped +=
          drop(
              "SELECT seq FROM (SELECT seq, total FROM events WHERE seq <= ? ORDER BY seq LIMIT ?) WHERE total <= ?",
              passed,
              portion,
              excess);
    }
    if (dropped > 0) {
      database.script("PRAGMA incremental_vacuum");
    }
    return dropped > 0;
  }

  /**
   * Deletes events, and notes the time of the latest, so that the history can say what it lacks.
   */
  private int drop(String numbers, Object... values) throws SQLException {
    long latest =
        database.number("SELECT max(time) FROM events WHERE seq IN (" + numbers + ")", values);
    int dropped = database.update("DELETE FROM events WHERE seq IN (" + numbers + ")", values);
    if (dropped > 0 && database.has("identity", "dropped_until")) {
      database.update("UPDATE identity SET dropped_until = max(dropped_until, ?)", latest);
    }
    return dropped;
  }

  /** Each event holds the size of all up to itself, so the history's size is one subtraction. */
  private long total() throws SQLException {
    return database.number("SELECT total FROM events ORDER BY seq DESC LIMIT 1");
  }

  private Stream<NumberedEvent> unsaved(Selection selection, long after, long through) {
    return unsaved.stream()
        .flatMap(
            batch ->
                LongStream.rangeClosed(
                        Math.max(batch.first(), Math.max(after, savedThrough) + 1),
                        Math.min(batch.last(), through))
                    .mapToObj(
                        seq ->
                            new NumberedEvent(
                                seq, batch.events().get((int) (seq - batch.first())))))
        .filter(numbered -> selection.takes(numbered.event()));
  }

  /** Returns the names by which an event's writers can be asked for, each between line ends. */
  static @Nullable String writers(Event event) {
    return event.by().isEmpty()
        ? null
        : event.by().stream()
            .flatMap(
                writer ->
                    Stream.concat(
                        Stream.of(
                                writer.user(),
                                writer.login(),
                                writer.name(),
                                writer.uid(),
                                writer.loginUid())
                            .flatMap(Optional::stream),
                        writer.parents().stream()))
            .map(name -> Names.printable(name.toString()))
            .distinct()
            .collect(joining("\n", "\n", "\n"));
  }

  private static byte[] key(Path path) {
    return Names.encode(Pathnames.of(path));
  }
}
