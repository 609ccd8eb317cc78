package dev.watchpot.format;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import dev.watchpot.api.Stat;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Words;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** What an event says to a person, in one line that starts with its type. */
public final class EventText {
  private EventText() {}

  /** Returns the line. It is not yet {@linkplain Names#printable printable}. */
  public static String of(Event event) {
    String type = Words.of(event.type());
    String detail = event.detail().orElse("");
    if (!EventJson.hasPath(event)) {
      return type + (event.type() == Event.Type.WATCHING ? " " : ": ") + detail;
    }
    var line = new StringBuilder(256).append(type).append(' ');
    if (event.type() == Event.Type.MOVED && event.from().isPresent()) {
      line.append(Names.of(event.from().get())).append(" -> ");
    }
    line.append(Names.of(event.path()));
    List<String> notes = notes(event);
    if (!notes.isEmpty()) {
      line.append(" (").append(String.join(", ", notes)).append(')');
    }
    return line.append(event.by().isEmpty() ? "" : " by " + Authors.text(event)).toString();
  }

  private static List<String> notes(Event event) {
    List<String> notes = new ArrayList<>();
    Optional<Differences> differences = Differences.of(event);
    if (differences.isPresent()) {
      notes.addAll(differences(event, differences.get()));
    } else {
      add(notes, "", event.kind().filter(kind -> kind != Event.Kind.FILE).map(Words::of));
      add(notes, "to ", event.after().map(Stat::target));
      for (Grant grant : Grant.of(event)) {
        if (grant != Grant.DEVICE) {
          notes.add(grant.text(event));
        }
      }
    }
    if (event.type().isChange()) {
      add(
          notes,
          event.reason().equals(Optional.of("unreadable")) ? "content " : "no diff: ",
          event.reason());
    }
    add(notes, "", event.detail());
    add(notes, "", event.packageCheck().map(EventText::of));
    add(notes, "generated: ", event.packageRun().flatMap(PackageRun::generated));
    add(notes, "sensitive: ", event.sensitive());
    add(notes, "planned: ", event.planned());
    if (event.offline()) {
      notes.add("offline");
    }
    return notes;
  }

  private static void add(List<String> notes, String lead, Optional<String> note) {
    if (note.isPresent()) {
      notes.add(lead + note.get());
    }
  }

  /** Returns the length of a downtime, rounded up to whole seconds. */
  public static String downFor(Instant since, Instant until) {
    long millis = Math.max(0, Duration.between(since, until).toMillis());
    return Durations.format(Duration.ofSeconds(millis / 1_000 + 1));
  }

  /** Returns such as "differs from gzip 1.12-1". */
  public static String of(PackageCheck check) {
    String name =
        check.name().orElse("its package")
            + check.version().map(version -> " " + version).orElse("");
    return switch (check.verdict()) {
      case MATCHES -> "matches " + name;
      case DIFFERS -> "differs from " + name;
      case UNOWNED -> "in no package";
      case UNKNOWN ->
          check.name().isEmpty() ? "package unknown" : "cannot be checked against " + name;
    };
  }

  private static List<String> differences(Event event, Differences differences) {
    List<String> changed = event.changed();
    List<String> notes = new ArrayList<>();
    for (String property : changed) {
      switch (property) {
        case "inode" ->
            notes.add("replaced" + event.from().map(from -> " by " + Names.of(from)).orElse(""));
        case "links" -> notes.add("link count");
        default -> differences.text(property).ifPresent(notes::add);
      }
    }
    // Times move with nearly every change, so they are news only when nothing else did.
    return notes.isEmpty() && !changed.isEmpty() ? List.of(changed.get(0)) : notes;
  }
}
