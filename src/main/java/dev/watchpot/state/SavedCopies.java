package dev.watchpot.state;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.base.path.Names;
import dev.watchpot.watch.snapshot.Copies;
import java.io.IOException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One watch's rows in the table of copies. Changes wait in memory for the store's next write. */
final class SavedCopies implements Copies {
  private static final long MAX_WAITING = 2L << 20;

  private final Store store;
  private final Database database;
  private final String watch;
  private MemoryCopies waiting = new MemoryCopies();

  /** The hash to keep, by path. These must not take effect before their checkpoint does. */
  private final Map<String, String> proposed = new HashMap<>();

  private final Map<String, String> outdated = new HashMap<>();

  SavedCopies(Store store, Database database, String watch) {
    this.store = store;
    this.database = database;
    this.watch = watch;
  }

  @Override
  public void put(String path, String sha256, byte[] bytes) {
    synchronized (store) {
      waiting.put(path, sha256, bytes);
      if (waiting.bytes() > MAX_WAITING) {
        store.saveUnlessFailing();
      }
    }
  }

  @Override
  public Optional<byte[]> get(String path, String sha256) {
    synchronized (store) {
      List<byte[]> found = new ArrayList<>();
      waiting.get(path, sha256).ifPresent(found::add);
      try {
        if (found.isEmpty()) {
          database.query(
              row -> found.add(row.getBytes(1)),
              "SELECT data FROM copies WHERE watch = ? AND path = ? AND sha256 = ?",
              watch,
              Names.encode(path),
              sha256);
        }
      } catch (IOException e) {
        // The event goes without its diff, and says so.
      }
      return found.stream().findAny();
    }
  }

  @Override
  public void keepOnly(String path, @Nullable String sha256) {
    synchronized (store) {
      waiting.keepOnly(path, sha256);
      proposed.put(path, requireNonNullElse(sha256, ""));
    }
  }

  /** Notes that the checkpoint has come which makes the outdated copies needless. */
  void confirm() {
    outdated.putAll(proposed);
    proposed.clear();
  }

  boolean hasUnsaved() {
    return !outdated.isEmpty() || !waiting.versions.isEmpty();
  }

  /** Returns whether the last copy of some path was dropped. */
  boolean write() throws SQLException {
    boolean erased = false;
    for (Map.Entry<String, String> kept : outdated.entrySet()) {
      int rows =
          database.update(
              "DELETE FROM copies WHERE watch = ? AND path = ? AND sha256 != ?",
              watch,
              Names.encode(kept.getKey()),
              kept.getValue());
      erased |= rows > 0 && kept.getValue().isEmpty();
    }
    for (Map.Entry<String, Map<String, byte[]>> path : waiting.versions.entrySet()) {
      for (Map.Entry<String, byte[]> version : path.getValue().entrySet()) {
        database.update(
            "INSERT OR IGNORE INTO copies (watch, path, sha256, data) VALUES (?, ?, ?, ?)",
            watch,
            Names.encode(path.getKey()),
            version.getKey(),
            version.getValue());
      }
    }
    return erased;
  }

  void committed() {
    outdated.clear();
    waiting = new MemoryCopies();
  }
}
