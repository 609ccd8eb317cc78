package dev.watchpot.state;

import dev.watchpot.format.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Does to a store what a kill or a full disk would. */
public final class Mishaps {
  private Mishaps() {}

  /** Lets go of the files without saving. */
  public static void kill(Store store) throws Exception {
    part(store, "database", Database.class).close();
    part(store, "lock", StateFolder.class).close();
  }

  public static void setFull(Store store, boolean full) throws Exception {
    part(store, "database", Database.class).script("PRAGMA query_only = " + full);
  }

  /** Returns the bytes of the saved events that no listener waits for. */
  public static long historyBytes(Store store) throws Exception {
    return part(store, "database", Database.class)
        .number(
            "SELECT max(total) - min(total) FROM events WHERE seq <= (SELECT min(seq) FROM cursors)");
  }

  private static <T> T part(Store store, String name, Class<T> type) throws Exception {
    var field = Store.class.getDeclaredField(name);
    field.setAccessible(true);
    return type.cast(field.get(store));
  }

  /** Overwrites one of the latest events with garbage, and returns what it was. */
  public static Optional<Json> damage(Store store, int back) throws Exception {
    Database database = part(store, "database", Database.class);
    List<Json> found = new ArrayList<>();
    String row = " WHERE seq = (SELECT max(seq) FROM events) - " + back + " AND length(json) > 9";
    database.query(one -> found.add(Json.parse(one.getBytes(1))), "SELECT json FROM events" + row);
    database.script("UPDATE events SET json = CAST('{junk' AS BLOB)" + row);
    return found.stream().findAny();
  }
}
