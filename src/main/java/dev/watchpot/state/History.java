package dev.watchpot.state;

import dev.watchpot.text.Keys;
import dev.watchpot.text.Words;
import java.io.IOException;
import java.nio.file.AccessMode;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A question about the past. Asking takes no lock, so it works beside a running daemon.
 *
 * @param path selects the events at or below it, and the moves away from there
 */
public record History(
    Selection selection, @Nullable Instant since, @Nullable Instant until, @Nullable Path path) {
  /** Gives {@code reader} the JSON of each event that matches, oldest first. */
  public void read(Path folder, IOConsumer<byte[]> reader) throws IOException {
    Optional<Database> opened = Database.read(existing(folder), false);
    if (opened.isEmpty()) {
      return;
    }
    try (Database database = opened.get()) {
      List<Object> values = new ArrayList<>();
      String test = selection.sql(values) + times(values) + paths(values);
      database.query(
          row -> reader.accept(row.getBytes(1)),
          "SELECT json FROM events WHERE " + test + " ORDER BY seq",
          values.toArray());
    }
  }

  /** Returns the state file, or says why it cannot be read. */
  static Path existing(Path folder) throws StateException {
    Path file = folder.resolve(StateFolder.DATABASE);
    try {
      file.getFileSystem().provider().checkAccess(file, AccessMode.READ);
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

  /** The clock may have been set back, so the index only narrows the numbers down. */
  private String times(List<Object> values) {
    if (since == null && until == null) {
      return "";
    }
    for (int i = 0; i < 3; i++) {
      values.add(since == null ? Long.MIN_VALUE : since.toEpochMilli());
      values.add(until == null ? Long.MAX_VALUE : until.toEpochMilli());
    }
    String span = " FROM events INDEXED BY events_by_time WHERE time BETWEEN ? AND ?)";
    return " AND +time BETWEEN ? AND ? AND seq BETWEEN (SELECT min(seq)"
        + span
        + " AND (SELECT max(seq)"
        + span;
  }

  private String paths(List<Object> values) {
    if (path == null) {
      return "";
    }
    var below = new Subtree(Keys.of(path));
    return " AND seq IN (SELECT seq FROM events WHERE "
        + below.sql("path", values)
        + " UNION ALL SELECT seq FROM events WHERE "
        + below.sql("origin", values)
        + ")";
  }
}
