package dev.watchpot.state;

import dev.watchpot.base.path.Names;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.pending.Checkpoint;
import java.io.IOException;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/**
 * Brings a state file of an older format up to date, in one transaction: a kill leaves either
 * whole.
 *
 * <p>Commands that only read, and a daemon on a full disk, meet the older file as it is. They ask
 * {@link Database#has} for what it may lack, and this class for what it holds in another way.
 */
final class Migration {
  private Migration() {}

  static void runIfThereIsRoom(Database database) throws IOException {
    try {
      run(database);
    } catch (SQLException e) {
      if (!Database.lacksRoom(e)) {
        throw StateException.of(database.file, e);
      }
    }
  }

  static void run(Database database) throws SQLException, IOException {
    long format = database.format();
    if (format == Schema.FORMAT) {
      return;
    }
    var snapshots = new Snapshots(database, Timekeeper.system());
    Map<String, Checkpoint> rewritten = new HashMap<>();
    if (hasWholeFolders(database)) {
      for (String watch : snapshots.watches()) {
        rewritten.put(watch, snapshots.load(watch).orElseThrow());
      }
    }
    database.transact(
        true,
        () -> {
          database.script(Schema.since(format));
          for (Map.Entry<String, Checkpoint> watch : rewritten.entrySet()) {
            snapshots.drop(watch.getKey());
            snapshots.save(watch.getKey(), null, watch.getValue());
          }
        });
  }

  /** Returns the key of a folder's first row, by its path. */
  static Function<String, byte[]> folderKeys(Database database) throws SQLException {
    return hasWholeFolders(database) ? Names::encode : FolderRows::key;
  }

  /** Format 1 has one row for each folder, under its whole path. */
  private static boolean hasWholeFolders(Database database) throws SQLException {
    return database.format() == 1;
  }
}
