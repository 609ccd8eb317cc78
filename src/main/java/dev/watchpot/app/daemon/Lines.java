package dev.watchpot.app.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import dev.watchpot.api.Event;
import dev.watchpot.app.config.LogSettings;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.summary.Template;
import dev.watchpot.format.Ecs;
import dev.watchpot.format.EventJson;
import dev.watchpot.format.EventText;
import java.time.Instant;
import java.util.Arrays;
import org.slf4j.event.Level;

/** Words events and messages as lines of the log, for one destination. */
public record Lines(LogSettings settings, Style style) {
  private static final String RESET = "\033[0m";

  /** The journal splits a line at 48 KiB, and the rest could pose as a line of its own. */
  private static final int LONGEST_BYTES = 40 << 10;

  private static final int DIM = 2;
  private static final int RED = 31;
  private static final int GREEN = 32;
  private static final int YELLOW = 33;
  private static final int BLUE = 34;
  private static final int MAGENTA = 35;
  private static final int CYAN = 36;

  /** What the destination understands. */
  public enum Style {
    PLAIN,
    COLOURED,
    /** It stamps the time itself, and takes a leading {@code <N>} for the priority. */
    JOURNAL
  }

  /** Returns an event's line, and in text the lines of its diff, each with its line end. */
  public String of(Event event) {
    return of(event, "");
  }

  /** Returns the same, with the event's host in front of its watch. */
  public String withHost(Event event) {
    return of(event, event.host() + " ");
  }

  private String of(Event event, String host) {
    Level level = levelOf(event);
    if (settings.format() != LogSettings.Format.TEXT) {
      return json(
          level, settings.format() == LogSettings.Format.ECS ? Ecs.of(event) : EventJson.of(event));
    }
    var out = new StringBuilder(256).append(start(event.time(), level));
    out.append(cut(Names.printable(host + "[" + event.watch()) + "] " + text(event))).append('\n');
    if (event.diff().isPresent()) {
      event
          .diff()
          .get()
          .lines()
          .forEach(
              line ->
                  out.append(priority(level)).append("    ").append(diffLine(line)).append('\n'));
    }
    return out.toString();
  }

  String of(Instant time, Level level, String message) {
    return switch (settings.format()) {
      case TEXT -> start(time, level) + cut(Names.printable(message)) + "\n";
      case JSON -> json(level, EventJson.message(time, level.name(), message));
      case ECS -> json(level, Ecs.message(time, level.name(), message));
    };
  }

  static Level levelOf(Event event) {
    return event.warning() ? Level.WARN : Level.INFO;
  }

  /** JSON cannot be cut, but no piece of it need start with a priority. */
  private String json(Level level, String line) {
    boolean maySplit = style == Style.JOURNAL && line.length() > LONGEST_BYTES / 3;
    return priority(level) + (maySplit ? line.replace("<", "\\u003c") : line) + "\n";
  }

  private static String cut(String line) {
    byte[] bytes = line.length() > LONGEST_BYTES / 3 ? line.getBytes(UTF_8) : new byte[0];
    int half = LONGEST_BYTES / 2;
    return bytes.length <= LONGEST_BYTES
        ? line
        : new String(bytes, 0, half, UTF_8)
            + " [cut short] "
            + new String(bytes, bytes.length - half, half, UTF_8);
  }

  private String text(Event event) {
    Template wording = settings.message();
    if (wording != null && event.type().isChange()) {
      return Names.printable(
          wording.fill(event, value -> value) + (event.offline() ? " (offline)" : ""));
    }
    String type = Words.of(event.type());
    int colour =
        switch (event.type()) {
          case CREATED, READABLE, AWAKE -> GREEN;
          case DELETED, UNREADABLE -> RED;
          case MODIFIED -> YELLOW;
          case ATTRIBUTES -> CYAN;
          case MOVED -> MAGENTA;
          case WATCHING, BORED -> BLUE;
          case HEARTBEAT -> DIM;
        };
    return paint(colour, type) + Names.printable(EventText.of(event).substring(type.length()));
  }

  private String diffLine(String line) {
    // A tab can forge no line, and indented text reads best with it.
    String text = Arrays.stream(line.split("\t", -1)).map(Names::printable).collect(joining("\t"));
    return line.startsWith("+")
        ? paint(GREEN, text)
        : line.startsWith("-") ? paint(RED, text) : paint(DIM, text);
  }

  private String start(Instant time, Level level) {
    String name = (level.name() + " ").substring(0, 5);
    String stamp =
        style == Style.JOURNAL ? priority(level) : paint(DIM, settings.time().local(time)) + " ";
    return stamp
        + paint(level == Level.ERROR ? RED : level == Level.WARN ? YELLOW : DIM, name)
        + " ";
  }

  private String priority(Level level) {
    return style != Style.JOURNAL
        ? ""
        : switch (level) {
          case ERROR -> "<3>";
          case WARN -> "<4>";
          case INFO -> "<6>";
          case DEBUG, TRACE -> "<7>";
        };
  }

  private String paint(int colour, String text) {
    return style == Style.COLOURED ? "\033[" + colour + "m" + text + RESET : text;
  }
}
