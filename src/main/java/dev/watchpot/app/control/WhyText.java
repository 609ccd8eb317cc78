package dev.watchpot.app.control;

import dev.watchpot.base.text.Words;
import dev.watchpot.format.EventParser;
import dev.watchpot.format.EventText;
import dev.watchpot.format.Json;
import dev.watchpot.watch.pending.WaitReason;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.util.List;

/** Words the answer to {@code watchpot why}. */
public final class WhyText {
  private WhyText() {}

  public static void write(Json why, Page page) throws IOException {
    String path = why.text("path").orElse("");
    page.line(
        why.flag("covered") ? Page.Tone.GOOD : Page.Tone.BAD,
        path + (why.flag("covered") ? " is covered." : " is not covered."));
    page.line(sensitivity(why.object("sensitive")));
    Json watches = why.object("watches");
    for (String name : watches.fields().keySet()) {
      Json watch = watches.object(name);
      page.line("")
          .line(
              "["
                  + name
                  + "] "
                  + watch.text("because").orElse("")
                  + watch.text("place").map(place -> " (" + place + ")").orElse(""));
      if (watch.flag("covered")) {
        details(path, watch, page);
      }
    }
    if (watches.fields().isEmpty()) {
      page.line("No watch comes near it. Add it to the paths of a watch.");
    }
    if (!why.flag("disk_answers")) {
      page.line("").line("The disk gave no answer, so links and mounts were not looked at.");
    }
    if (!why.flag("running")) {
      page.line("")
          .line(
              why.text("cannot_ask")
                  .map(
                      reason ->
                          "This is what the config says. A daemon cannot be asked: " + reason + ".")
                  .orElse("No daemon is running, so this is what the config says."));
    }
  }

  private static String sensitivity(Json rule) {
    String verdict =
        rule.text("value")
            .map(value -> "It is sensitive (" + value + ")")
            .orElse("It is not sensitive");
    return verdict
        + rule.text("reason")
            .map(
                reason ->
                    ", because " + reason + ". The rule is: " + rule.text("pattern").orElse(""))
            .orElse(".");
  }

  private static void details(String path, Json watch, Page page) throws IOException {
    watch
        .text("path")
        .filter(other -> !other.equals(path))
        .ifPresent(other -> page.line("  Reported as: " + other));
    watch
        .text("state")
        .filter(state -> state.equals("stopped"))
        .ifPresent(state -> page.line(Page.Tone.BAD, "  The watch got bored and has stopped."));
    watch
        .text("state")
        .filter(state -> state.equals("starting"))
        .ifPresent(state -> page.line("  The first sweep is still under way."));
    watch
        .text("unreadable")
        .ifPresent(reason -> page.line(Page.Tone.BAD, "  It is unreadable: " + reason));
    watch
        .text("held")
        .ifPresent(
            reason ->
                page.line(
                    "  It has changed. " + Words.parse(WaitReason.class, reason).explanation()));
    Intervals.text(watch).ifPresent(interval -> page.line("  Interval:    " + interval));
    Json last = watch.object("last_event");
    page.line(
        "  Last event:  "
            + (last.fields().isEmpty()
                ? "none in the history"
                : page.ago(last.text("time"))
                    + ", "
                    + EventText.of(EventParser.event(last, FileSystems.getDefault()))));
    List<String> listeners = watch.objects("listeners").stream().map(WhyText::listener).toList();
    page.line(
        "  Listeners:   "
            + (listeners.isEmpty()
                ? "none; its events go to the log"
                : String.join("; ", listeners)));
  }

  private static String listener(Json one) {
    return one.text("name").orElse("")
        + " ("
        + String.join(", ", one.texts("events"))
        + (one.texts("only").isEmpty()
            ? ""
            : "; only changes that are: " + String.join(", ", one.texts("only")))
        + (one.texts("skip").isEmpty() ? "" : "; it skips: " + String.join(", ", one.texts("skip")))
        + (one.flag("excluded") ? "; it excludes this path, unless the change is notable" : "")
        + ")";
  }
}
