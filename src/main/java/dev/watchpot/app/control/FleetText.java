package dev.watchpot.app.control;

import static java.util.Comparator.comparing;

import dev.watchpot.base.text.Words;
import dev.watchpot.format.Json;
import java.util.ArrayList;
import java.util.List;

/** Words the answer to {@code watchpot status --fleet}. */
public final class FleetText {
  private FleetText() {}

  public static void write(Json fleet, Page page) {
    List<Json> problems = fleet.objects("problems");
    List<Json> notes = fleet.objects("notes");
    Json hosts = fleet.object("hosts");
    List<String> names = new ArrayList<>(hosts.fields().keySet());
    if (names.isEmpty()) {
      page.line("No host is on the list.");
    } else if (problems.isEmpty() && notes.isEmpty()) {
      page.line(Page.Tone.GOOD, "All is well.");
    }
    list(Page.Tone.BAD, "Needs attention: ", "problem", problems, page);
    list(Page.Tone.PLAIN, "Note: ", "note", notes, page);
    page.line(
        Words.count(names.size(), "host")
            + " in the topic "
            + fleet.text("topic").orElseThrow()
            + ".");
    List<List<String>> rows =
        new ArrayList<>(List.of(List.of("HOST", "STATE", "LAST EVENT", "WATCHES")));
    names.sort(comparing(name -> hosts.object(name).flag("healthy")));
    for (String name : names) {
      Json host = hosts.object(name);
      rows.add(
          List.of(
              name,
              state(host) + (host.text("name_shared_at").isPresent() ? ", name used twice" : ""),
              page.ago(host.text("last_event")),
              String.join(", ", host.texts("watches"))));
    }
    page.table(rows);
  }

  private static String state(Json host) {
    if (host.flag("silent")) {
      return "silent";
    } else if (host.flag("stopped")) {
      return "stopped on purpose";
    } else if (!host.flag("healthy")) {
      return "needs attention";
    }
    return host.number("heartbeat_ms").isPresent() ? "alive" : "no heartbeat";
  }

  /** Many hosts have the same remedy, so it is given once, after the last of them. */
  private static void list(
      Page.Tone tone, String heading, String field, List<Json> items, Page page) {
    for (int i = 0; i < items.size(); i++) {
      Json item = items.get(i);
      String text = item.text(field).orElseThrow();
      if (i == 0) {
        page.line(
            tone,
            heading + text + (items.size() > 1 ? " (and " + (items.size() - 1) + " more)" : ""));
      }
      if (items.size() > 1) {
        page.line("  " + text);
      }
      if (i == items.size() - 1 || !item.text("remedy").equals(items.get(i + 1).text("remedy"))) {
        page.line("    -> " + item.text("remedy").orElseThrow());
      }
    }
  }
}
