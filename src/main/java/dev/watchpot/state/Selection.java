package dev.watchpot.state;

import dev.watchpot.api.Event;
import dev.watchpot.base.text.Words;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/**
 * Which events are wanted. No watch named means every watch.
 *
 * @param onlyCrashes whether {@code watching} is wanted only after a crash
 */
public record Selection(
    Set<String> watches, Set<Event.Type> types, Set<Skip> skip, boolean onlyCrashes) {
  public static final Selection ALL = new Selection(Set.of(), Set.of(Event.Type.values()));

  public static final Selection CHANGES = new Selection(Set.of(), Event.Type.changes());

  public Selection(Set<String> watches, Set<Event.Type> types) {
    this(watches, types, Set.of());
  }

  public Selection(Set<String> watches, Set<Event.Type> types, Set<Skip> skip) {
    this(watches, types, skip, false);
  }

  public boolean takes(Event event) {
    return types.contains(event.type())
        && (watches.isEmpty() || watches.contains(event.watch()))
        && (!onlyCrashes || event.type() != Event.Type.WATCHING || event.crashed())
        && (skip.isEmpty() || (Skip.bits(event) & Skip.bits(skip)) == 0);
  }

  /** Returns the same test in SQL, and adds its parameters to {@code values}. */
  String sql(Database database, List<Object> values) throws StateException {
    types.forEach(type -> values.add(Words.of(type)));
    values.addAll(watches);
    return in("+type", types.size())
        + (watches.isEmpty() ? "" : " AND " + in("+watch", watches.size()))
        + (onlyCrashes ? " AND (+type != 'watching' OR instr(json, '\"crashed\":true'))" : "")
        + (skip.isEmpty()
            ? ""
            : " AND ifnull("
                + database.orNull("events", "explained")
                + ", 0) & "
                + Skip.bits(skip)
                + " = 0");
  }

  private static String in(String column, int count) {
    return column + " IN (" + String.join(",", Collections.nCopies(count, "?")) + ")";
  }
}
