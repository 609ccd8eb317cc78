package dev.watchpot.state;

import static java.util.Objects.requireNonNull;

import dev.watchpot.base.linux.Natives;
import dev.watchpot.base.path.FileIdentity;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.base.text.Words;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sqlite.JDBC;
import org.sqlite.SQLiteConfig;

/**
 * A connection to the state file, in a format that this version knows. For one thread at a time.
 */
final class Database implements AutoCloseable {

  /** To check every page of a larger file would hold up the start. */
  private static final long LARGEST_CHECKED = 64L << 20;

  /** The file leaves this much of its disk free, since even to delete rows takes room. */
  private static final long SPARE_BYTES = 256 << 10;

  /** With less free space, the write-ahead log is emptied after each write. */
  static final long TIGHT_BYTES = 64L << 20;

  private static final int MANY_ROWS = 64;
  private static final int FULL = 13;
  private static final int TIMEOUT_MILLIS = 2_000;

  private static volatile boolean driverIsLoaded;

  /** Receives the row that a result stands at. */
  interface RowReader {
    void read(ResultSet row) throws SQLException, IOException;
  }

  /** Receives a row, and returns whether it wants the next one. */
  interface RowTest {
    boolean goesOnAfter(ResultSet row) throws SQLException, IOException;
  }

  /** Writes that succeed or fail together. */
  interface Work {
    void run() throws SQLException;
  }

  final Path file;
  private Connection connection;
  private boolean writable;
  private List<FileIdentity> identities = List.of();
  private final Map<String, PreparedStatement> statements = new HashMap<>();

  private Database(Path file, Connection connection) {
    this.file = file;
    this.connection = connection;
  }

  private static Connection connect(String name) throws SQLException {
    var config = new SQLiteConfig();
    config.setReadOnly(name.contains("?"));
    config.setBusyTimeout(TIMEOUT_MILLIS);
    config.setGetGeneratedKeys(false);
    driverIsLoaded = driverIsLoaded || Natives.load("org.sqlite.tmpdir", Database::loadDriver);
    return JDBC.createConnection("jdbc:sqlite:" + name, config.toProperties());
  }

  /** Opens a file that nothing is to be written to. Returns nothing if it is still empty. */
  static Optional<Database> read(Path file, boolean checked) throws StateException {
    Database database = null;
    try {
      database = reading(file);
      if (database.verify(checked)) {
        Optional<Database> result = Optional.of(database);
        database = null;
        return result;
      }
      return Optional.empty();
    } catch (SQLException e) {
      throw StateException.of(file, e);
    } finally {
      if (database != null) {
        database.close();
      }
    }
  }

  /** Opens a file that reading shows to be sound. It is not written before a {@link #transact}. */
  static Database write(Path file) throws StateException {
    long size = file.toFile().length();
    Optional<Database> existing =
        size == 0 ? Optional.empty() : read(file, size <= LARGEST_CHECKED);
    try {
      Database database =
          existing.isPresent() ? existing.get() : new Database(file, connect(":memory:"));
      try {
        if (existing.isEmpty()) {
          database.script(Schema.WHOLE);
        }
        database.makeWritable();
      } catch (SQLException e) {
        // On a full disk, reading has to do for now.
        if (!lacksRoom(e)) {
          database.close();
          throw e;
        }
      }
      return database;
    } catch (SQLException e) {
      throw StateException.of(file, e);
    }
  }

  /** Returns whether a failure is one that free space may cure: SQLite's FULL or IOERR. */
  static boolean lacksRoom(SQLException failure) {
    return Set.of(FULL, 10).contains(failure.getErrorCode() & 0xFF);
  }

  private static Database reading(Path file) throws SQLException {
    // As a URI, since the driver would take a question mark in a plain name for options.
    var database = new Database(file, connect(file.toUri() + "?mode=ro"));
    try {
      database.format();
      return database;
    } catch (SQLException e) {
      database.close();
      if (!lacksRoom(e) || new File(file + "-wal").length() > 0) {
        throw e;
      }
      // Even to read, SQLite makes a file. It need not, if all is in the main one.
      return new Database(file, connect(file.toUri() + "?immutable=1"));
    }
  }

  private void makeWritable() throws SQLException {
    if (!writable) {
      var next = new Database(file, connect(file.toUri().toString()));
      try {
        next.writable = true;
        next.prepare();
      } catch (SQLException e) {
        next.close();
        throw e;
      }
      close();
      statements.clear();
      connection = next.connection;
      writable = true;
      // SQLite makes its write-ahead log at the first read.
      format();
      identities = List.of(FileIdentity.of(file), FileIdentity.of(sibling("-wal")));
    }
  }

  /**
   * Returns whether the file or its write-ahead log has been deleted or replaced since it was
   * opened.
   */
  boolean isGone() {
    return identities.stream().anyMatch(FileIdentity::isGone);
  }

  /** Copies all that the open connection still has to a draft. */
  void copyToDraft() throws SQLException, IOException {
    Files.deleteIfExists(sibling(".new"));
    StateFiles.create(requireNonNull(file.getParent()), file.getFileName() + ".new");
    update("VACUUM INTO ?", sibling(".new").toUri().toString());
  }

  /** Goes on with the draft as the file. After a failure, this object is of no more use. */
  void switchToDraft() throws SQLException, IOException {
    close();
    // Another file in its place may be a copy that somebody has restored, so it is kept.
    boolean isForeign = identities.get(0).isGone() && file.toFile().length() > 0;
    for (String ending : List.of("", "-wal", "-shm")) {
      if (isForeign && Files.exists(sibling(ending))) {
        Files.move(
            sibling(ending), sibling(".found" + ending), StandardCopyOption.REPLACE_EXISTING);
      }
      Files.deleteIfExists(sibling(ending));
    }
    Files.move(sibling(".new"), file, StandardCopyOption.ATOMIC_MOVE);
    writable = false;
    makeWritable();
  }

  private Path sibling(String ending) {
    return file.resolveSibling(file.getFileName() + ending);
  }

  /** Returns SQLite's own words for a failure. */
  static String reason(SQLException failure) {
    return Words.why(failure).replaceFirst("(?s)^\\[\\w+].*?\\((.*)\\)$", "$1");
  }

  private static boolean loadDriver() {
    try {
      return org.sqlite.SQLiteJDBCLoader.initialize();
    } catch (Exception e) {
      // The connection fails next, and says why.
      return false;
    }
  }

  private boolean verify(boolean checked) throws SQLException, StateException {
    long version = format();
    if (version == 0 && number("SELECT count(*) FROM sqlite_schema") == 0) {
      return false;
    } else if (version > Schema.FORMAT) {
      throw StateException.newer(file, version);
    } else if (version < 1 || number("PRAGMA application_id") != Schema.APPLICATION) {
      throw StateException.damaged(file, "it is not Watchpot's");
    } else if (checked && number("SELECT quick_check = 'ok' FROM pragma_quick_check") != 1) {
      throw StateException.damaged(file, "its pages do not fit together");
    }
    return true;
  }

  private void prepare() throws SQLException {
    boolean empty = format() == 0;
    if (empty) {
      script("PRAGMA auto_vacuum = INCREMENTAL");
    }
    // With secure_delete, the copy of a file that has turned private is really gone.
    script(
        "PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 4194304; PRAGMA secure_delete = ON");
    if (empty) {
      transact(true, () -> script(Schema.WHOLE));
    }
  }

  long format() throws SQLException {
    return number("PRAGMA user_version");
  }

  /** Returns whether the file's format has this table or index. */
  boolean has(String name) throws SQLException {
    return number("SELECT count(*) FROM sqlite_schema WHERE name = ?", name) > 0;
  }

  boolean has(String table, String column) throws SQLException {
    return number("SELECT count(*) FROM pragma_table_info(?) WHERE name = ?", table, column) > 0;
  }

  /** Returns a column's name for a query, or NULL if the file's format lacks it. */
  String orNull(String table, String column) throws StateException {
    try {
      return has(table, column) ? column : "NULL";
    } catch (SQLException e) {
      throw StateException.of(file, e);
    }
  }

  /** With {@code durable}, the work has reached the disk when this returns. */
  void transact(boolean durable, Work work) throws SQLException {
    makeWritable();
    script("PRAGMA synchronous = " + (durable ? "FULL" : "NORMAL") + "; BEGIN IMMEDIATE");
    long free;
    try {
      long pages = number("PRAGMA page_count");
      work.run();
      free = file.toFile().getUsableSpace();
      // A write may fit into the write-ahead log, and then find no room in the file itself. The
      // history could never be pruned after that.
      if (number("PRAGMA page_count") > pages && free < SPARE_BYTES + 2 * growth()) {
        throw new SQLException("the disk is full", null, FULL);
      }
      script("COMMIT");
    } catch (SQLException | RuntimeException e) {
      try {
        script("ROLLBACK");
      } catch (SQLException rolledBackAlready) {
        e.addSuppressed(rolledBackAlready);
      }
      emptyLog();
      throw e;
    }
    if (free < TIGHT_BYTES) {
      emptyLog();
    }
  }

  private long growth() throws SQLException {
    return number("PRAGMA page_count") * number("PRAGMA page_size") - file.toFile().length();
  }

  /** Empties the write-ahead log, unless a reader is in the way. Returns whether it did. */
  boolean emptyLog() {
    try {
      script("PRAGMA busy_timeout = 0");
      try {
        return number("PRAGMA wal_checkpoint(TRUNCATE)") == 0;
      } finally {
        script("PRAGMA busy_timeout = " + TIMEOUT_MILLIS);
      }
    } catch (SQLException e) {
      return false;
    }
  }

  void script(String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.executeUpdate(sql);
    }
  }

  /** Returns how many rows were changed. */
  int update(String sql, @Nullable Object... values) throws SQLException {
    try {
      return bind(sql, values).executeUpdate();
    } catch (SQLException e) {
      throw discard(sql, e);
    }
  }

  /** Inserts rows, whose values follow each other. Many in one statement are much quicker. */
  void insert(String table, List<String> columns, List<@Nullable Object> values)
      throws SQLException {
    String row = "(?" + ",?".repeat(columns.size() - 1) + ")";
    for (int from = 0; from < values.size(); ) {
      // It uses only two sizes of statement, since each one stays in the cache.
      int rows = values.size() - from >= MANY_ROWS * columns.size() ? MANY_ROWS : 1;
      int to = from + rows * columns.size();
      // The whole transaction is undone after a failure, so SQLite need not prepare to undo this.
      update(
          "INSERT OR FAIL INTO "
              + table
              + " ("
              + String.join(",", columns)
              + ") VALUES "
              + row
              + ("," + row).repeat(rows - 1),
          values.subList(from, to).toArray());
      from = to;
    }
  }

  /** Returns the first column of the first row, or 0 if there is none. */
  long number(String sql, Object... values) throws SQLException {
    try (ResultSet row = bind(sql, values).executeQuery()) {
      return row.next() ? row.getLong(1) : 0;
    } catch (SQLException e) {
      throw discard(sql, e);
    }
  }

  void query(RowReader reader, String sql, Object... values) throws IOException {
    queryWhile(
        row -> {
          reader.read(row);
          return true;
        },
        sql,
        values);
  }

  void queryWhile(RowTest reader, String sql, Object... values) throws IOException {
    try (ResultSet row = bind(sql, values).executeQuery()) {
      boolean goesOn = true;
      while (goesOn && row.next()) {
        goesOn = reader.goesOnAfter(row);
      }
    } catch (SQLException e) {
      throw StateException.of(file, discard(sql, e));
    }
  }

  private PreparedStatement bind(String sql, @Nullable Object[] values) throws SQLException {
    PreparedStatement statement = statements.get(sql);
    if (statement == null) {
      statement = connection.prepareStatement(sql);
      statements.put(sql, statement);
    }
    for (int i = 0; i < values.length; i++) {
      if (values[i] instanceof byte[] bytes) {
        // The driver tries a dozen other types first.
        statement.setBytes(i + 1, bytes);
      } else {
        statement.setObject(i + 1, values[i]);
      }
    }
    return statement;
  }

  /** The driver finalizes a statement that has failed, so it cannot be used again. */
  private SQLException discard(String sql, SQLException failure) {
    try (PreparedStatement failed = statements.remove(sql)) {
      return failure;
    } catch (SQLException e) {
      return failure;
    }
  }

  @Override
  public void close() {
    try {
      connection.close();
    } catch (SQLException e) {
      // What was committed is in the write-ahead log, where the next start finds it.
    }
  }
}
