package dev.watchpot.state;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.stream.Collectors.toMap;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.pending.PathMap;
import dev.watchpot.watch.pending.PendingState;
import dev.watchpot.watch.pending.Unreported;
import dev.watchpot.watch.pending.WaitReason;
import dev.watchpot.watch.snapshot.Codec;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Trees;
import java.io.IOException;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What one watch has seen and not reported. Of its latest snapshot, only the folders are saved that
 * differ from the reported one.
 */
final class UnreportedRows {
  private final Database database;
  private final String watch;
  private final FolderRows folders;

  /**
   * Where the monotonic clock had its zero, in milliseconds since 1970. That clock starts anew with
   * each run.
   */
  private final long zeroMillis;

  UnreportedRows(Database database, String watch, Timekeeper time) {
    this.database = database;
    this.watch = watch;
    folders = new FolderRows(database, "seen_folders", watch);
    zeroMillis = time.now().toEpochMilli() - NANOSECONDS.toMillis(time.nanoTime());
  }

  /** {@code held} is the column in which format 3 kept paths and their times. */
  Unreported load(Folder reported, byte @Nullable [] held) throws IOException {
    var states = new PathMap<PendingState>();
    try {
      Codec.pairs(held == null ? List.of() : Codec.texts(held))
          .forEach(
              (path, since) ->
                  states.put(
                      path,
                      state(
                          WaitReason.CHANGING,
                          Long.parseLong(since),
                          Long.parseLong(since),
                          List.of())));
      if (!database.has("pending")) {
        return new Unreported(reported, states);
      }
      database.query(
          row ->
              states.put(
                  Names.decode(row.getBytes(1)),
                  state(
                      Words.parse(WaitReason.class, row.getString(2)),
                      row.getLong(3),
                      row.getLong(4),
                      Codec.texts(row.getBytes(5)))),
          "SELECT path, reason, since, active, labels FROM pending WHERE watch = ?",
          watch);
    } catch (IllegalArgumentException e) {
      throw new IOException("a held change is malformed", e);
    } catch (SQLException e) {
      throw StateException.of(database.file, e);
    }
    Folder seen =
        folders.load(
            Pathnames.TOP,
            FolderRows::key,
            path ->
                requireNonNullElseGet(
                    Trees.childOf(reported.find(path).orElse(null)), Folder::unknown));
    return new Unreported(seen, states);
  }

  private PendingState state(WaitReason reason, long since, long activeAt, List<String> texts) {
    List<PendingState.Label> labels =
        IntStream.range(0, texts.size() / 2)
            .mapToObj(
                i -> new PendingState.Label(Long.parseLong(texts.get(2 * i)), texts.get(2 * i + 1)))
            .toList();
    long sinceNanos = MILLISECONDS.toNanos(since - zeroMillis);
    return new PendingState(
        reason,
        sinceNanos,
        MILLISECONDS.toNanos(activeAt - zeroMillis),
        sinceNanos,
        0,
        PendingState.Origin.OFFLINE,
        labels);
  }

  void save(@Nullable Checkpoint saved, Checkpoint now) throws SQLException {
    if (now.unreported().states().isEmpty()
        && (saved == null || saved.unreported().states().isEmpty())) {
      return;
    }
    Map<String, Folder> old = saved == null ? new HashMap<>() : differingFolders(saved);
    for (Map.Entry<String, Folder> folder : differingFolders(now).entrySet()) {
      folders.save(folder.getKey(), old.remove(folder.getKey()), folder.getValue());
    }
    for (Map.Entry<String, Folder> folder : old.entrySet()) {
      folders.save(folder.getKey(), folder.getValue(), null);
    }
    saveStates(
        saved == null ? new PathMap<>() : saved.unreported().states(), now.unreported().states());
  }

  /**
   * Writes only the rows that differ, since thousands of paths may wait and be asked about twice a
   * second.
   */
  private void saveStates(PathMap<PendingState> old, PathMap<PendingState> now)
      throws SQLException {
    for (Map.Entry<String, PendingState> one : old) {
      if (now.get(one.getKey()) == null) {
        database.update(
            "DELETE FROM pending WHERE watch = ? AND path = ?", watch, Names.encode(one.getKey()));
      }
    }
    for (Map.Entry<String, PendingState> one : now) {
      PendingState before = old.get(one.getKey());
      if (before == null || !savedFields(before).equals(savedFields(one.getValue()))) {
        insert(one.getKey(), one.getValue());
      }
    }
  }

  private static List<Object> savedFields(PendingState state) {
    return List.of(state.reason(), state.since(), state.activeAt(), state.labels());
  }

  private void insert(String path, PendingState state) throws SQLException {
    database.update(
        "INSERT OR REPLACE INTO pending (watch, path, reason, since, active, labels) VALUES (?, ?, ?, ?, ?, ?)",
        watch,
        Names.encode(path),
        Words.of(state.reason()),
        zeroMillis + NANOSECONDS.toMillis(state.since()),
        zeroMillis + NANOSECONDS.toMillis(state.activeAt()),
        Codec.encode(
            state.labels().stream()
                .flatMap(label -> Stream.of(Long.toString(label.window()), label.text()))
                .toList()));
  }

  private static Map<String, Folder> differingFolders(Checkpoint checkpoint) {
    return Trees.changedFolders(checkpoint.tree(), checkpoint.unreported().seen()).stream()
        .filter(folder -> folder.after() != null)
        .collect(toMap(Trees.Versions::path, folder -> requireNonNull(folder.after())));
  }
}
