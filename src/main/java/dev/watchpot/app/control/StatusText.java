package dev.watchpot.app.control;

import dev.watchpot.base.text.Strftime;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Json;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;

/** Words the answer to {@code watchpot status}. */
public final class StatusText {
  private static final int MAX_PATHS = 3;

  private StatusText() {}

  public static void write(Json status, Page page) {
    List<Json> problems = status.objects("problems");
    List<Json> notes = status.objects("notes");
    if (problems.isEmpty() && notes.isEmpty()) {
      page.line(Page.Tone.GOOD, "All is well.");
    }
    list(Page.Tone.BAD, "Needs attention: ", "problem", problems, page);
    list(Page.Tone.PLAIN, "Note: ", "note", notes, page);
    page.line(
        "Watchpot "
            + status.text("version").orElse("")
            + ", pid "
            + status.number("pid").orElse(0L)
            + ", started "
            + page.ago(status.text("started"))
            + ".");
    List<List<String>> watches =
        new ArrayList<>(
            List.of(List.of("WATCH", "STATE", "ENTRIES", "INTERVAL", "LAST CHANGE", "PATHS")));
    List<List<String>> files = new ArrayList<>(List.of(List.of("BEING HASHED", "DONE")));
    status
        .object("watches")
        .forEach(
            (name, watch) -> {
              long settling = watch.number("settling").orElse(0L);
              List<String> paths = watch.texts("paths");
              watches.add(
                  List.of(
                      name,
                      watch.text("state").orElse("")
                          + (settling == 0 ? "" : ", " + settling + " held"),
                      watch.number("entries").orElse(0L).toString(),
                      Intervals.text(watch).orElse("unknown"),
                      page.ago(watch.text("last_change")),
                      Words.list(paths, MAX_PATHS)));
              watch
                  .objects("hashing")
                  .forEach(
                      file ->
                          files.add(
                              List.of(
                                  file.text("path").orElse(""),
                                  Words.share(
                                      file.number("done").orElse(0L),
                                      file.number("size").orElse(1L)))));
            });
    page.table(watches);
    page.table(files);
    List<List<String>> listeners =
        new ArrayList<>(List.of(List.of("LISTENER", "STATE", "WAITING")));
    status
        .object("listeners")
        .forEach(
            (name, one) ->
                listeners.add(
                    List.of(
                        name,
                        state(one) + one.text("topic").map(topic -> ", topic " + topic).orElse(""),
                        one.number("backlog").orElse(0L).toString())));
    page.table(listeners);
  }

  private static String state(Json listener) {
    if (listener.flag("failing")) {
      return "failing";
    }
    return listener
        .text("waits_until")
        .map(until -> Instant.parse(until).atZone(ZoneId.systemDefault()))
        .map(
            until ->
                "waits until "
                    + new Strftime("%F %T").format(until)
                    + " ("
                    + listener.text("waits_for").orElse("")
                    + ")")
        .orElse("working");
  }

  /** The heading names the first item, since a monitor may show only one line. */
  private static void list(
      Page.Tone tone, String heading, String field, List<Json> items, Page page) {
    if (items.isEmpty()) {
      return;
    }
    page.line(
        tone,
        heading
            + items.get(0).text(field).orElse("")
            + (items.size() > 1 ? " (and " + (items.size() - 1) + " more)" : ""));
    for (Json item : items) {
      if (items.size() > 1) {
        page.line("  " + item.text(field).orElse(""));
      }
      page.line("    -> " + item.text("remedy").orElse(""));
    }
  }
}
