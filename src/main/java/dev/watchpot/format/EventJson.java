package dev.watchpot.format;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import dev.watchpot.api.Attributes;
import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import dev.watchpot.api.Stat;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Events as one line of JSON: the same in the log, in the journal and for listeners. */
public final class EventJson {
  private EventJson() {}

  public static String of(Event event) {
    var json =
        new JsonWriter(new StringBuilder(768))
            .put("id", event.id())
            .word("time", UtcTime.millis(event.time()))
            .word("level", event.warning() ? "WARN" : "INFO")
            .put("host", event.host())
            .put("watch", event.watch())
            .word("event", Words.of(event.type()))
            .fileName("path", hasPath(event) ? Names.of(event.path()) : null);
    return finish(json, event, event.packageCheck().map(EventJson::check));
  }

  /** Returns the fields for which ECS has no place of its own. */
  static Json.Written beyondEcs(Event event) {
    var json =
        new JsonWriter(new StringBuilder(768))
            .put("watch", event.watch())
            .word("event", Words.of(event.type()))
            .put(
                "path_base64",
                hasPath(event) ? Json.exact(Names.of(event.path())) : Optional.empty());
    return new Json.Written(
        finish(
            json,
            event,
            event.packageCheck().map(check -> Json.of("verdict", Words.of(check.verdict())))));
  }

  private static String finish(JsonWriter json, Event event, Optional<Json> check) {
    json.fileName("from", event.from().map(Names::of).orElse(null))
        .fileName("root", Names.of(event.root()))
        .put("kind", event.kind().map(Words::of))
        .put("inode", inode(event))
        .put("changed", unlessEmpty(event.changed()));
    stat(json, "before", event.before(), event.attributesBefore());
    stat(json, "after", event.after(), event.attributesAfter());
    return json.put(
            "by", event.by().isEmpty() ? null : event.by().stream().map(Authors::json).toList())
        .flag("by_complete", event.byComplete())
        .put("diff", event.diff())
        .put("reason", event.reason())
        .put("detail", event.detail())
        .put("entries", event.entries())
        .put("sweeps", event.sweeps())
        .put("sweep_ms", event.sweepTime().map(Duration::toMillis))
        .put("heartbeat_ms", event.heartbeat().map(Duration::toMillis))
        .put("problems", event.problems())
        .flag("offline", event.offline())
        .put("down_since", event.downSince().map(UtcTime::millis))
        .flag("crashed", event.crashed())
        .put("package", check)
        .put("package_run", event.packageRun().map(EventJson::run))
        .flag("notable", event.notable())
        .put("sensitive", event.sensitive())
        .put("planned", event.planned())
        .end()
        .toString();
  }

  /** Returns one of the daemon's own messages. */
  public static String message(Instant time, String level, String message) {
    return Json.of("time", UtcTime.millis(time), "level", level, "message", message).toString();
  }

  /** Returns {@code text} as it may stand between JSON's quotes. */
  public static String escape(String text) {
    return new String(JsonStringEncoder.getInstance().quoteAsString(Names.lossy(text)));
  }

  /** Returns whether the event is about one path, rather than a whole watch. */
  public static boolean hasPath(Event event) {
    return event.type().isChange()
        || event.type() == Event.Type.UNREADABLE
        || event.type() == Event.Type.READABLE;
  }

  /** It is a text, because many readers round a number of 64 bits. */
  static Optional<String> inode(Event event) {
    return event.inode().map(Long::toUnsignedString);
  }

  static String mode(Stat stat) {
    return Integer.toOctalString(stat.mode() | 1 << 12).substring(1);
  }

  static <T> Optional<List<T>> unlessEmpty(List<T> items) {
    return items.isEmpty() ? Optional.empty() : Optional.of(items);
  }

  private static void stat(JsonWriter json, String name, Optional<Stat> known, Attributes more) {
    if (known.isEmpty()) {
      return;
    }
    Stat stat = known.get();
    json.object(name)
        .number("size", stat.size())
        .word("mtime", UtcTime.nanos(stat.mtime()))
        .word("ctime", UtcTime.nanos(stat.ctime()))
        .word("mode", mode(stat))
        .number("uid", stat.uid())
        .number("gid", stat.gid())
        .put("sha256", stat.sha256())
        .fileName("target", stat.target())
        .put("owner", more.owner())
        .put("group", more.group())
        .put("acl", unlessEmpty(more.acl()))
        .put("capabilities", more.capabilities())
        .put("flags", unlessEmpty(more.flags()))
        .put("xattrs", more.xattrs().isEmpty() ? null : xattrs(more.xattrs()))
        .end();
  }

  /** A name that is not UTF-8 is escaped. Strict readers refuse it if it then equals another. */
  private static Json xattrs(Map<String, String> hashes) {
    Map<String, String> fields = new LinkedHashMap<>();
    hashes.forEach(
        (name, hash) -> {
          String field = name;
          if (!Names.isText(name)) {
            field = Names.printable(name);
            while (hashes.containsKey(field) || fields.containsKey(field)) {
              field += "~";
            }
          }
          fields.put(field, hash);
        });
    return new Json(fields);
  }

  private static Json check(PackageCheck check) {
    return Json.of(
        "name", check.name(), "version", check.version(), "verdict", Words.of(check.verdict()));
  }

  private static Json run(PackageRun run) {
    return Json.of(
        "id",
        run.id(),
        "action",
        run.action(),
        "generated",
        run.generated(),
        "content_matches",
        run.contentMatches() ? true : null,
        "mode_confirmed",
        run.modeConfirmed() ? true : null);
  }
}
