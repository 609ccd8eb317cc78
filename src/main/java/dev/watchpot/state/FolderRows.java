package dev.watchpot.state;

import static java.util.Objects.requireNonNull;

import dev.watchpot.base.hash.Sha256;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.snapshot.Codec;
import dev.watchpot.watch.snapshot.Folder;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.apache.commons.io.function.IOFunction;
import org.jspecify.annotations.Nullable;

/**
 * One watch's folders in a table. A folder has rows of its own, so a change rewrites only those.
 */
final class FolderRows {
  /** A longer path is known by its hash, or a deep tree's keys would outweigh its data. */
  private static final int LONGEST_KEY = 512;

  private static final String OF_FOLDER = " WHERE watch = ? AND path >= ? AND path < ?";

  private final Database database;
  private final String table;
  private final String watch;
  private final Codec codec = new Codec();
  private final Map<Long, byte[]> scopesById = new HashMap<>();
  private final IdentityHashMap<byte[], Long> idsByScope = new IdentityHashMap<>();

  FolderRows(Database database, String table, String watch) {
    this.database = database;
    this.table = table;
    this.watch = watch;
  }

  /**
   * Returns a folder with all below it. For each one that the table lacks, it asks {@code
   * otherwise}.
   */
  Folder load(String path, Function<String, byte[]> keys, IOFunction<String, Folder> otherwise)
      throws IOException {
    if (scopesById.isEmpty()) {
      database.query(
          row -> scopesById.put(row.getLong(1), row.getBytes(2)), "SELECT id, data FROM scopes");
    }
    byte[] key = keys.apply(path);
    List<byte[]> parts = new ArrayList<>();
    List<byte[]> scope = new ArrayList<>();
    database.query(
        row -> {
          parts.add(row.getBytes(1));
          Optional.ofNullable(scopesById.get(row.getLong(2))).ifPresent(scope::add);
        },
        "SELECT data, scope FROM " + table + OF_FOLDER + " ORDER BY path",
        watch,
        key,
        afterParts(key));
    return scope.isEmpty()
        ? otherwise.apply(path)
        : codec.folder(
            parts, scope.get(0), name -> load(Pathnames.child(path, name), keys, otherwise));
  }

  /**
   * Writes the parts of one folder that differ from those of {@code saved}. Null stands for no
   * folder.
   */
  void save(String path, @Nullable Folder saved, @Nullable Folder now) throws SQLException {
    byte[] key = key(path);
    Map<String, Integer> old = Codec.parts(saved);
    Map<String, Integer> wanted = Codec.parts(now);
    Map<String, Integer> changed = new LinkedHashMap<>(wanted);
    old.forEach(
        (name, oldPart) ->
            changed.computeIfPresent(
                name,
                (same, part) ->
                    Codec.samePart(requireNonNull(saved), oldPart, requireNonNull(now), part)
                        ? null
                        : part));
    if (changed.isEmpty() && old.size() == wanted.size()) {
      return;
    }
    if (old.size() > 1 && hasNumberedParts(key)) {
      database.update("DELETE FROM " + table + OF_FOLDER, watch, key, afterParts(key));
      changed.putAll(wanted);
    }
    for (String name : old.keySet()) {
      if (!wanted.containsKey(name)) {
        database.update(
            "DELETE FROM " + table + " WHERE watch = ? AND path = ?", watch, keyOfPart(key, name));
      }
    }
    for (Map.Entry<String, Integer> part : changed.entrySet()) {
      database.update(
          "INSERT INTO "
              + table
              + " (watch, path, scope, data) VALUES (?1, ?2, ?3, ?4) ON CONFLICT DO UPDATE SET scope = ?3, data = ?4",
          watch,
          keyOfPart(key, part.getKey()),
          scopeId(requireNonNull(now)),
          Codec.encode(now, part.getValue()));
    }
  }

  /** Older formats number a folder's parts, and such a number begins with a zero byte. */
  private boolean hasNumberedParts(byte[] key) throws SQLException {
    return database.number(
            "SELECT count(*) FROM " + table + OF_FOLDER,
            watch,
            keyOfPart(key, "\0"),
            keyOfPart(key, "\1"))
        > 0;
  }

  private long scopeId(Folder folder) throws SQLException {
    byte[] scope = codec.scopeOf(folder);
    Long id = idsByScope.get(scope);
    if (id == null) {
      database.update("INSERT OR IGNORE INTO scopes (data) VALUES (?)", (Object) scope);
      id = database.number("SELECT id FROM scopes WHERE data = ?", (Object) scope);
      idsByScope.put(scope, id);
    }
    return id;
  }

  static byte[] key(String path) {
    byte[] bytes = Names.encode(path);
    return bytes.length <= LONGEST_KEY ? bytes : Names.encode(Sha256.of(bytes));
  }

  /** No name holds a zero byte, so a folder's parts sort together, and before all below it. */
  private static byte[] keyOfPart(byte[] key, String firstName) {
    return firstName.isEmpty() ? key : joined(key, "\0" + firstName);
  }

  private static byte[] afterParts(byte[] key) {
    return joined(key, "\1");
  }

  private static byte[] joined(byte[] key, String more) {
    byte[] end = Names.encode(more);
    return ByteBuffer.allocate(key.length + end.length).put(key).put(end).array();
  }
}
