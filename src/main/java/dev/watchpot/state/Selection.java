package dev.watchpot.state;

import dev.watchpot.api.Event;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Json;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/**
 * Which events are wanted. No watch named means every watch.
 *
 * @param forMessages whether the events go into messages for people. Those want {@code watching}
 *     only after a crash. They also take all that a run of the package manager explains, to name
 *     its packages.
 */
public record Selection(
    Set<String> watches,
    Set<Event.Type> types,
    Set<Skip> skip,
    ChangeFilter changes,
    boolean forMessages) {
  public static final Selection ALL = new Selection(Set.of(), Set.of(Event.Type.values()));

  public static final Selection CHANGES = new Selection(Set.of(), Event.Type.changes());

  public Selection(Set<String> watches, Set<Event.Type> types) {
    this(watches, types, Set.of());
  }

  public Selection(Set<String> watches, Set<Event.Type> types, Set<Skip> skip) {
    this(watches, types, skip, ChangeFilter.NONE, false);
  }

  public boolean covers(String watch) {
    return watches.isEmpty() || watches.contains(watch);
  }

  public boolean takes(Event event) {
    return types.contains(event.type())
        && covers(event.watch())
        && (!forMessages || event.type() != Event.Type.WATCHING || event.crashed())
        && (isAskedFor(event) || (forMessages && (Skip.bits(event) & Skip.BY_A_RUN) != 0));
  }

  /** Returns false for an event that is taken only to be counted beside others. */
  public boolean isAskedFor(Event event) {
    return (skip.isEmpty() || (Skip.bits(event) & Skip.bits(skip)) == 0) && changes.takes(event);
  }

  /** Returns whether the type and the watch of a change do not settle if it is taken. */
  boolean leavesOutChanges() {
    return !skip.isEmpty() || !changes.takesAll();
  }

  /** Returns whether {@link #sql} is the whole test. Otherwise {@link #takes} has to follow it. */
  boolean isAllInSql() {
    return changes.takesAll();
  }

  /** Returns the test in SQL, and adds its parameters to {@code values}. */
  String sql(Database database, List<Object> values) throws StateException {
    types.forEach(type -> values.add(Words.of(type)));
    values.addAll(watches);
    String test =
        in("+type", types.size())
            + (watches.isEmpty() ? "" : " AND " + in("+watch", watches.size()))
            + (forMessages ? " AND (+type != 'watching' OR instr(json, '\"crashed\":true'))" : "");
    if (skip.isEmpty()) {
      return test;
    }
    String bits = "ifnull(" + database.orNull("events", "explained") + ", 0) & ";
    return test
        + " AND ("
        + bits
        + Skip.bits(skip)
        + " = 0"
        + (forMessages ? " OR " + bits + Skip.BY_A_RUN : "")
        + ")";
  }

  Json json() {
    return Json.of(
        "watches",
        List.copyOf(watches),
        "events",
        words(types),
        "skip",
        words(skip),
        "only",
        words(changes.only()),
        "exclude",
        changes.exclude(),
        "only_crashes",
        forMessages);
  }

  static Selection of(Json json) {
    return new Selection(
        Set.copyOf(json.texts("watches")),
        Words.parseAll(Event.Type.class, json.texts("events")),
        Words.parseAll(Skip.class, json.texts("skip")),
        new ChangeFilter(Words.parseAll(Only.class, json.texts("only")), json.texts("exclude")),
        json.flag("only_crashes"));
  }

  private static List<String> words(Set<? extends Enum<?>> constants) {
    return constants.stream().map(Words::of).toList();
  }

  private static String in(String column, int count) {
    return column + " IN (" + String.join(",", Collections.nCopies(count, "?")) + ")";
  }
}
