package dev.watchpot.deliver.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.watchpot.api.Event;
import dev.watchpot.format.Ecs;
import dev.watchpot.format.EventParser;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.util.Optional;
import java.util.function.Consumer;

/** Turns records into events, and passes over those that are not Watchpot's with one warning. */
final class Records {
  /** All that is peeked at stands near the start, in both formats. */
  private static final int HEAD = 512;

  private final Consumer<String> warnings;
  private boolean warned;

  Records(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  Optional<Event> event(byte[] value) {
    try {
      FileSystem files = FileSystems.getDefault();
      return Optional.of(
          head(value).startsWith("{\"id\":")
              ? EventParser.event(value, files)
              : EventParser.event(Ecs.plain(Json.parse(value)), files));
    } catch (IOException e) {
      if (!warned) {
        warned = true;
        warnings.accept(
            "warning: the topic holds records that are not Watchpot's events; they are passed over");
      }
      return Optional.empty();
    }
  }

  /** Returns the start of a record, for {@link #peek}. */
  static String head(byte[] value) {
    return new String(value, 0, Math.min(value.length, HEAD), ISO_8859_1);
  }

  /** Returns the event's id without parsing. In ECS it stands far behind the head. */
  static String id(byte[] value, String head) {
    return isEcs(head)
        ? peek(new String(value, ISO_8859_1), "\"event\":{\"id\":\"")
        : peek(head, "\"id\":\"");
  }

  /** Returns the event's time without parsing, as a text that sorts. */
  static String time(String head) {
    return peek(head, isEcs(head) ? "\"@timestamp\":\"" : "\"time\":\"");
  }

  /** Returns the part of an id that all events from one start of a daemon share. */
  static String run(String id) {
    return id.substring(0, Math.max(0, id.lastIndexOf('-')));
  }

  private static boolean isEcs(String head) {
    return head.contains("\"@timestamp\"");
  }

  /** Returns a field's text without parsing, which would take ten times as long; else nothing. */
  static String peek(String head, String quotedName) {
    int start = head.indexOf(quotedName) + quotedName.length();
    int end = start < quotedName.length() ? -1 : head.indexOf('"', start);
    return end < 0 || head.charAt(end - 1) == '\\' ? "" : head.substring(start, end);
  }
}
