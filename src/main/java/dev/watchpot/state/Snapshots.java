package dev.watchpot.state;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.base.hash.Sha256;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Words;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.snapshot.Codec;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Trees;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tables of checkpoints. A folder has rows of its own, so a change rewrites only those. */
final class Snapshots {
  /** A longer path is known by its hash, or a deep tree's keys would outweigh its data. */
  private static final int LONGEST_KEY = 512;

  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  private record Changed(byte[] key, @Nullable Folder before, @Nullable Folder after) {}

  private final Database database;

  Snapshots(Database database) {
    this.database = database;
  }

  List<String> watches() throws IOException {
    List<String> names = new ArrayList<>();
    database.query(row -> names.add(row.getString(1)), "SELECT name FROM watches ORDER BY name");
    return names;
  }

  Optional<Checkpoint> load(String watch) throws StateException {
    try {

      Map<Long, byte[]> scopes = new HashMap<>();
      database.query(
          row -> scopes.put(row.getLong(1), row.getBytes(2)), "SELECT id, data FROM scopes");
      var loader = new Loader(watch, Migration.folderKeys(database), scopes);
      List<Checkpoint> found = new ArrayList<>();
      database.query(
          row ->
              found.add(
                  new Checkpoint(
                      Threads.withDeepStack(() -> loader.folder(Pathnames.TOP)),
                      Codec.pairs(Codec.texts(row.getBytes(1))),
                      Instant.ofEpochMilli(row.getLong(2)),
                      row.getBoolean(3),
                      heldSince(row.getBytes(4)),
                      windows(row.getString(5)))),
          "SELECT unreadable, quiet_since, alerted, "
              + database.orNull("watches", "held")
              + ", "
              + database.orNull("watches", "windows")
              + " FROM watches WHERE name = ?",
          watch);
      return found.stream().findAny();
    } catch (SQLException e) {
      throw StateException.of(database.file, e);
    } catch (StateException e) {
      throw e;
    } catch (IOException e) {
      throw StateException.damaged(database.file, Words.why(e));
    }
  }

  /** Writes what differs from the checkpoint that is saved. */
  void save(String watch, @Nullable Checkpoint saved, Checkpoint now) throws SQLException {
    database.update(
        "INSERT OR REPLACE INTO watches (name, unreadable, quiet_since, alerted, held, windows) VALUES (?, ?, ?, ?, ?, ?)",
        watch,
        Codec.encode(Codec.flat(now.unreadable())),
        now.quietSince().toEpochMilli(),
        now.alerted(),
        encode(now.heldSince()),
        now.windows().stream().map(String::valueOf).collect(joining(" ")));
    if (saved == null) {
      database.update("DELETE FROM forgotten WHERE watch = ?", watch);
    }
    List<Changed> folders = new ArrayList<>();
    Trees.compare(
        saved == null ? null : saved.tree(),
        now.tree(),
        (path, before, after) -> folders.add(new Changed(key(path), before, after)));
    var codec = new Codec();
    IdentityHashMap<byte[], Long> scopes = new IdentityHashMap<>();
    for (Changed one : folders) {
      Folder after = one.after();
      for (int part = Codec.parts(after); part < Codec.parts(one.before()); part++) {
        database.update(
            "DELETE FROM folders WHERE watch = ? AND path = ?", watch, keyOfPart(one.key(), part));
      }
      if (after != null) {
        byte[] scope = codec.scopeOf(after);
        if (!scopes.containsKey(scope)) {
          scopes.put(scope, idOf(scope));
        }
        write(watch, one, after, requireNonNull(scopes.get(scope)));
      }
    }
  }

  void drop(String watch) throws SQLException {
    database.update("DELETE FROM watches WHERE name = ?", watch);
    database.update("DELETE FROM folders WHERE watch = ?", watch);
  }

  /** Notes that a watch's next start is not its first, although nothing is saved of it. */
  void markForgotten(String watch) throws SQLException {
    database.update("INSERT OR IGNORE INTO forgotten (watch) VALUES (?)", watch);
  }

  boolean isForgotten(String watch) throws StateException {
    try {
      return database.has("forgotten")
          && database.number("SELECT count(*) FROM forgotten WHERE watch = ?", watch) > 0;
    } catch (SQLException e) {
      throw StateException.of(database.file, e);
    }
  }

  private static Set<Long> windows(@Nullable String saved) {
    return Stream.of(requireNonNullElse(saved, "").split(" "))
        .filter(id -> id.matches("[0-4]?\\d{1,18}"))
        .map(Long::valueOf)
        .collect(toSet());
  }

  private static byte @Nullable [] encode(Map<String, Instant> heldSince) {
    Map<String, String> millis = new TreeMap<>();
    heldSince.forEach((path, since) -> millis.put(path, Long.toString(since.toEpochMilli())));
    return millis.isEmpty() ? null : Codec.encode(Codec.flat(millis));
  }

  private static Map<String, Instant> heldSince(byte @Nullable [] saved) throws IOException {
    Map<String, Instant> since = new HashMap<>();
    try {
      if (saved != null) {
        Codec.pairs(Codec.texts(saved))
            .forEach(
                (path, millis) -> since.put(path, Instant.ofEpochMilli(Long.parseLong(millis))));
      }
    } catch (NumberFormatException e) {
      throw new IOException("a saved time is malformed", e);
    }
    return since;
  }

  private void write(String watch, Changed one, Folder after, long scope) throws SQLException {
    for (int part = 0; part < Codec.parts(after); part++) {
      if (one.before() == null || !Codec.samePart(one.before(), after, part)) {
        database.update(
            "INSERT INTO folders (watch, path, scope, data) VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO UPDATE SET scope = ?3, data = ?4",
            watch,
            keyOfPart(one.key(), part),
            scope,
            Codec.encode(after, part));
      }
    }
  }

  private long idOf(Object scope) throws SQLException {
    database.update("INSERT OR IGNORE INTO scopes (data) VALUES (?)", scope);
    return database.number("SELECT id FROM scopes WHERE data = ?", scope);
  }

  static byte[] key(String path) {
    byte[] bytes = Names.encode(path);
    return bytes.length <= LONGEST_KEY ? bytes : Names.encode(Sha256.of(bytes));
  }

  /** No name holds a zero byte, so a folder's parts sort together, and before all below it. */
  private static byte[] keyOfPart(byte[] key, int part) {
    return part == 0
        ? key
        : ByteBuffer.allocate(key.length + 5).put(key).put((byte) 0).putInt(part).array();
  }

  private final class Loader {
    private final Codec codec = new Codec();
    private final String watch;
    private final Function<String, byte[]> keys;
    private final Map<Long, byte[]> scopes;

    Loader(String watch, Function<String, byte[]> keys, Map<Long, byte[]> scopes) {
      this.watch = watch;
      this.keys = keys;
      this.scopes = scopes;
    }

    Folder folder(String path) throws IOException {
      byte[] key = keys.apply(path);
      List<byte[]> parts = new ArrayList<>();
      List<byte[]> scope = new ArrayList<>();
      database.query(
          row -> {
            parts.add(row.getBytes(1));
            Optional.ofNullable(scopes.get(row.getLong(2))).ifPresent(scope::add);
          },
          "SELECT data, scope FROM folders WHERE watch = ? AND path BETWEEN ? AND ? ORDER BY path",
          watch,
          key,
          keyOfPart(key, Integer.MAX_VALUE));
      if (scope.isEmpty()) {
        throw new IOException("part of a snapshot is missing");
      }
      return codec.folder(parts, scope.get(0), name -> folder(Pathnames.child(path, name)));
    }
  }
}
