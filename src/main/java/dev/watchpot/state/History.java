package dev.watchpot.state;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.EventParser;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads the saved events. It takes no lock, so it works beside a running daemon. It holds the file
 * for one page at a time, so a reader that waits on a full pipe holds nothing up.
 */
public final class History implements AutoCloseable {
  /**
   * The place after the event {@code seq}, in the state with that identity. {@code millis} is the
   * time of that event, or 0 if it is not known.
   */
  record Position(String identity, long seq, long millis) {}

  private static final int PAGE = 500;

  /** If an index finds more events than this, to go through all is as quick. */
  private static final int MAX_INDEXED = 100_000;

  private final @Nullable Database database;

  public History(Path folder) throws StateException {
    database = Database.read(existing(folder), false).orElse(null);
  }

  /**
   * Gives {@code reader} the JSON of each wanted event after the number {@code after}, oldest
   * first. Returns the number to go on from.
   */
  public long read(HistoryQuery query, long after, IOConsumer<byte[]> reader) throws IOException {
    if (database == null) {
      return 0;
    }
    try {
      long head = database.number("SELECT max(seq) FROM events");
      // A lower number means that the state was made anew.
      var search = new Search(database, query, head > 0 && head < after ? 0 : after, head);
      search.run(reader);
      return head == 0 ? after : head;
    } catch (SQLException e) {
      throw StateException.of(database.file, e);
    }
  }

  /** Gives {@code reader} each wanted event after the number {@code after}, up to a position. */
  void read(HistoryQuery query, long after, Position end, IOConsumer<byte[]> reader)
      throws IOException {
    Database file = requireNonNull(database);
    try {
      new Search(file, query, after, end.seq()).run(reader);
    } catch (SQLException e) {
      throw StateException.of(file.file, e);
    }
  }

  /** Returns the place after the latest event, unless the file is too old to have an identity. */
  Optional<Position> end() throws IOException {
    List<Position> found = new ArrayList<>();
    try {
      if (database != null && database.has("identity")) {
        long head = Journal.head(database);
        long millis = millisOf(head);
        database.query(
            row -> found.add(new Position(row.getString(1), head, millis)),
            "SELECT id FROM identity");
      }
      return found.stream().findAny();
    } catch (SQLException e) {
      throw StateException.of(requireNonNull(database).file, e);
    }
  }

  /**
   * Returns false if the event at an earlier position is not the one that it was, or has not
   * happened yet.
   */
  boolean leadsThrough(Position earlier, Position end) throws IOException {
    long millis = millisOf(earlier.seq());
    return earlier.seq() <= end.seq()
        && (earlier.millis() == 0 || millis == 0 || millis == earlier.millis());
  }

  /** Returns the number after which all events from this time on lie. */
  long lastBefore(long millis, Position end) throws IOException {
    return number("SELECT ifnull(min(seq) - 1, ?) FROM events WHERE time >= ?", end.seq(), millis);
  }

  /** Returns how many events have been pruned after the number {@code after}, up to a position. */
  long pruned(long after, Position end) throws IOException {
    return end.seq()
        - after
        - number("SELECT count(*) FROM events WHERE seq > ? AND seq <= ?", after, end.seq());
  }

  private long millisOf(long seq) throws StateException {
    return number("SELECT time FROM events WHERE seq = ?", seq);
  }

  private long number(String sql, Object... values) throws StateException {
    try {
      return database == null ? 0 : database.number(sql, values);
    } catch (SQLException e) {
      throw StateException.of(requireNonNull(database).file, e);
    }
  }

  /** Returns the time of the latest event that has been pruned, if that is known. */
  public Optional<Instant> droppedUntil() throws IOException {
    boolean isKnown =
        database != null && !database.orNull("identity", "dropped_until").equals("NULL");
    long millis = isKnown ? number("SELECT dropped_until FROM identity") : 0;
    return millis == 0 ? Optional.empty() : Optional.of(Instant.ofEpochMilli(millis));
  }

  /** Returns the names by which {@code --by} finds some event. */
  public Set<String> writers() throws IOException {
    Set<String> names = new TreeSet<>();
    if (database != null && database.orNull("events", "writers").equals("writers")) {
      database.query(
          row -> row.getString(1).lines().filter(name -> !name.isEmpty()).forEach(names::add),
          "SELECT DISTINCT writers FROM events WHERE writers > '' LIMIT 10000");
    }
    return names;
  }

  /** Returns the names of the watches that have a snapshot or an event. */
  public Set<String> watches() throws IOException {
    Set<String> names = new TreeSet<>();
    if (database != null) {
      database.query(
          row -> names.add(row.getString(1)),
          """
          WITH RECURSIVE known(name) AS (SELECT min(watch) FROM events UNION ALL
            SELECT (SELECT min(watch) FROM events WHERE watch > name) FROM known WHERE name IS NOT NULL)
          SELECT name FROM known WHERE name IS NOT NULL UNION SELECT name FROM watches
          """);
    }
    return names;
  }

  /** Returns the JSON of a watch's last event about exactly this path. */
  public Optional<byte[]> last(String watch, String path) throws IOException {
    List<byte[]> found = new ArrayList<>();
    if (database != null) {
      String newest =
          "SELECT max(seq) AS seq FROM events WHERE @ = ?1 AND +watch = ?2 AND +type NOT IN ('watching', 'heartbeat')";
      database.query(
          row -> found.add(row.getBytes(1)),
          "SELECT json FROM events WHERE seq = (SELECT max(seq) FROM ("
              + newest.replace("@", "path")
              + " UNION ALL "
              + newest.replace("@", "origin")
              + "))",
          Names.encode(path),
          watch);
    }
    return found.stream().findAny();
  }

  @Override
  public void close() {
    if (database != null) {
      database.close();
    }
  }

  /** Returns the state file, or says why it cannot be read. */
  static Path existing(Path folder) throws StateException {
    Path file = folder.resolve(StateFiles.DATABASE);
    try {
      Files.size(file);
      return file;
    } catch (NoSuchFileException e) {
      throw StateException.unusable(
          "nothing is saved in "
              + folder
              + "; name the daemon's folder with --state-dir, or its config with -c");
    } catch (IOException e) {
      throw StateException.unusable(
          "cannot read " + Words.why(e) + "; run this as its owner, or with sudo");
    }
  }

  private final class Search {
    private final Database file;
    private final HistoryQuery query;
    private final List<Object> values = new ArrayList<>();
    private long after;
    private long through;

    Search(Database file, HistoryQuery query, long after, long through) {
      this.file = file;
      this.query = query;
      this.after = after;
      this.through = through;
    }

    void run(IOConsumer<byte[]> reader) throws IOException, SQLException {
      if (query.by() != null && !file.has("events", "writers")) {
        return;
      }
      narrowByTime();
      String select = "SELECT seq, json FROM events WHERE " + test() + " AND seq ";
      Optional<List<Long>> indexed = through - after > PAGE ? indexed() : Optional.empty();
      if (indexed.isPresent()) {
        List<Long> numbers = indexed.get();
        for (int from = 0; from < numbers.size(); from += PAGE) {
          String some = numbers.subList(from, Math.min(numbers.size(), from + PAGE)).toString();
          page(reader, select + "IN (SELECT value FROM json_each(?)) ORDER BY seq", some);
        }
        return;
      }
      boolean more = true;
      while (more) {
        more =
            page(reader, select + "BETWEEN ? AND ? ORDER BY seq LIMIT " + PAGE, after + 1, through)
                == PAGE;
      }
    }

    private int page(IOConsumer<byte[]> reader, String sql, Object... more) throws IOException {
      List<byte[]> page = new ArrayList<>();
      file.query(
          row -> {
            after = row.getLong(1);
            page.add(requireNonNullElse(row.getBytes(2), new byte[0]));
          },
          sql,
          Stream.concat(values.stream(), Stream.of(more)).toArray());
      for (byte[] json : page) {
        if (query.selection().isAllInSql() || isTaken(json)) {
          reader.accept(json);
        }
      }
      return page.size();
    }

    /** A damaged event is passed on, so that the reader counts it. */
    private boolean isTaken(byte[] json) {
      try {
        return query.selection().takes(EventParser.event(json, FileSystems.getDefault()));
      } catch (IOException e) {
        return true;
      }
    }

    /** The clock may have been set back, so the index only narrows the numbers down. */
    private void narrowByTime() throws IOException {
      if (after == 0
          && !(query.since().equals(HistoryQuery.BEGINNING)
              && query.until().equals(HistoryQuery.END))) {
        file.query(
            row -> {
              after = row.getLong(1) - 1;
              through = Math.min(through, row.getLong(2));
            },
            "SELECT min(seq), max(seq) FROM events INDEXED BY events_by_time WHERE time BETWEEN ? AND ?",
            query.since().toEpochMilli(),
            query.until().toEpochMilli());
      }
    }

    private String test() throws StateException {
      String test = query.selection().sql(file, values) + " AND +time BETWEEN ? AND ?";
      Collections.addAll(values, query.since().toEpochMilli(), query.until().toEpochMilli());
      List<String> places = new ArrayList<>();
      for (Path path : query.paths()) {
        var below = new Subtree(Pathnames.of(path));
        Collections.addAll(places, below.sql("+path", values), below.sql("+origin", values));
      }
      if (query.by() != null) {
        values.add("\n" + query.by() + "\n");
      }
      return test
          + (places.isEmpty() ? "" : " AND (" + String.join(" OR ", places) + ")")
          + (query.by() == null ? "" : " AND instr(writers, ?)");
    }

    /**
     * Returns the numbers of a few events among which all wanted ones are, if an index has them.
     */
    private Optional<List<Long>> indexed() throws IOException, SQLException {
      NavigableSet<Long> found = new TreeSet<>();
      if (!query.paths().isEmpty()) {
        for (Path path : query.paths()) {
          for (String column : List.of("path", "origin")) {
            List<Object> bounds = new ArrayList<>();
            collect(new Subtree(Pathnames.of(path)).sql(column, bounds), bounds, found);
          }
        }
      } else if (query.by() != null) {
        collect("writers > '' AND instr(writers, ?)", List.of("\n" + query.by() + "\n"), found);
      } else if (file.has("events_by_watch")
          && !(query.selection().watches().isEmpty()
              && query.selection().types().equals(Selection.ALL.types()))) {
        for (String watch :
            query.selection().watches().isEmpty() ? watches() : query.selection().watches()) {
          for (Event.Type type : query.selection().types()) {
            collect("watch = ? AND type = ?", List.of(watch, Words.of(type)), found);
          }
        }
      } else {
        return Optional.empty();
      }
      return found.size() >= MAX_INDEXED ? Optional.empty() : Optional.of(List.copyOf(found));
    }

    private void collect(String test, List<Object> bounds, Set<Long> found) throws IOException {
      if (found.size() < MAX_INDEXED) {
        file.query(
            row -> found.add(row.getLong(1)),
            "SELECT seq FROM events WHERE "
                + test
                + " AND +seq BETWEEN ? AND ? LIMIT "
                + MAX_INDEXED,
            Stream.concat(bounds.stream(), Stream.of(after + 1, through)).toArray());
      }
    }
  }
}
