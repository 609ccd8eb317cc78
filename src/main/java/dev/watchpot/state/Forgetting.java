package dev.watchpot.state;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.pending.Checkpoint;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Drops saved knowledge, so that the next start takes what it finds as given. History stays. */
public final class Forgetting {
  private Forgetting() {}

  /**
   * Forgets a watch, or one path in it.
   *
   * @throws UsageException if nothing is saved of it
   */
  public static void forget(Path folder, String watch, @Nullable Path path) throws IOException {
    Path file = History.existing(folder);
    try (StateFolder lock = StateFolder.take(folder);
        Database database = Database.write(file)) {
      forget(database, watch, path);
    }
  }

  static void forget(Database database, String watch, @Nullable Path path) throws IOException {
    var snapshots = new Snapshots(database, Timekeeper.system());
    List<String> watches = snapshots.watches();
    if (!watches.contains(watch)) {
      throw new UsageException(
          "nothing is saved of a watch '"
              + watch
              + "' in "
              + database.file.getParent()
              + (watches.isEmpty() ? "" : "; there is " + String.join(", ", watches)));
    }
    String key = path == null ? Pathnames.TOP : Pathnames.of(path);
    try {
      if (path != null) {
        Migration.run(database);
      }
      // The snapshot of a whole watch is dropped without being read, so this also works if it is
      // damaged.
      Checkpoint old = path == null ? null : snapshots.load(watch).orElseThrow();
      Checkpoint rest = old == null ? null : without(old, key);
      database.transact(
          true,
          () -> {
            if (rest == null) {
              snapshots.drop(watch);
            } else {
              snapshots.save(watch, old, rest);
            }
            List<Object> values = new ArrayList<>(List.of(watch));
            String below = new Subtree(key).sql("path", values);
            database.update("DELETE FROM copies WHERE watch = ? AND " + below, values.toArray());
          });
      if (rest == null) {
        // The migration comes only now, since it may have to read snapshots, and this one may have
        // been damaged.
        Migration.run(database);
        database.transact(true, () -> snapshots.markForgotten(watch));
      }
    } catch (SQLException e) {
      throw StateException.of(database.file, e);
    }
  }

  private static Checkpoint without(Checkpoint old, String path) {
    if (old.tree().find(path).isEmpty()) {
      throw new UsageException(
          "nothing is saved of " + path + " in that watch; give the path as the log shows it");
    }
    return old.without(path);
  }
}
