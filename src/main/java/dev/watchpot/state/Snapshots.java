package dev.watchpot.state;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.snapshot.Codec;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Trees;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tables of checkpoints. */
final class Snapshots {

  private final Database database;
  private final Timekeeper time;

  Snapshots(Database database, Timekeeper time) {
    this.time = time;
    this.database = database;
  }

  List<String> watches() throws IOException {
    List<String> names = new ArrayList<>();
    database.query(row -> names.add(row.getString(1)), "SELECT name FROM watches ORDER BY name");
    return names;
  }

  Optional<Checkpoint> load(String watch) throws StateException {
    try {

      Function<String, byte[]> keys = Migration.folderKeys(database);
      List<Checkpoint> found = new ArrayList<>();
      database.query(
          row -> {
            Folder tree =
                Threads.withDeepStack(
                    () ->
                        new FolderRows(database, "folders", watch)
                            .load(
                                Pathnames.TOP,
                                keys,
                                path -> {
                                  throw new IOException("part of a snapshot is missing");
                                }));
            byte[] held = row.getBytes(4);
            found.add(
                new Checkpoint(
                    tree,
                    Threads.withDeepStack(
                        () -> new UnreportedRows(database, watch, time).load(tree, held)),
                    Codec.pairs(Codec.texts(row.getBytes(1))),
                    Instant.ofEpochMilli(row.getLong(2)),
                    row.getBoolean(3),
                    windows(row.getString(5))));
          },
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
        "INSERT OR REPLACE INTO watches (name, unreadable, quiet_since, alerted, windows) VALUES (?, ?, ?, ?, ?)",
        watch,
        Codec.encode(Codec.flat(now.unreadable())),
        now.quietSince().toEpochMilli(),
        now.alerted(),
        now.windows().stream().map(String::valueOf).collect(joining(" ")));
    if (saved == null) {
      database.update("DELETE FROM forgotten WHERE watch = ?", watch);
    }
    var folders = new FolderRows(database, "folders", watch);
    for (Trees.Versions one :
        Trees.changedFolders(saved == null ? null : saved.tree(), now.tree())) {
      folders.save(one.path(), one.before(), one.after());
    }
    new UnreportedRows(database, watch, time).save(saved, now);
  }

  void drop(String watch) throws SQLException {
    database.update("DELETE FROM watches WHERE name = ?", watch);
    for (String table : List.of("folders", "seen_folders", "pending")) {
      // A damaged watch is forgotten before its file is migrated.
      if (database.has(table)) {
        database.update("DELETE FROM " + table + " WHERE watch = ?", watch);
      }
    }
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
}
