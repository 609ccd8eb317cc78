package dev.watchpot.format;

import dev.watchpot.api.Attributes;
import dev.watchpot.api.Author;
import dev.watchpot.api.Event;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Words;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Events as documents of the Elastic Common Schema, with the conventions of Auditbeat's file
 * events. All that ECS has no field for goes below {@code watchpot}, so nothing is lost.
 */
public final class Ecs {
  private static final Json VERSION = Json.of("version", "8.17.0");
  private static final Optional<Json> OS =
      Optional.of(Json.of("type", "linux"))
          .filter(linux -> System.getProperty("os.name").equals("Linux"));
  private static final int SETUID = 04000;
  private static final int SETGID = 02000;

  private Ecs() {}

  public static String of(Event event) {
    Optional<Author> author = event.by().stream().reduce((earlier, later) -> later);
    return Json.of(
            "@timestamp",
            UtcTime.millis(event.time()),
            "watchpot",
            EventJson.beyondEcs(event),
            "message",
            Names.printable(EventText.of(event)),
            "ecs",
            VERSION,
            "log",
            Json.of("level", event.warning() ? "WARN" : "INFO"),
            "event",
            Json.of(
                "id",
                event.id(),
                "kind",
                "event",
                "category",
                List.of("file"),
                "type",
                List.of(type(event.type())),
                "action",
                List.of(action(event.type())),
                "module",
                "file_integrity",
                "dataset",
                "file",
                "provider",
                "watchpot"),
            "host",
            Json.of("name", event.host(), "os", OS),
            "file",
            EventJson.hasPath(event) ? file(event) : null,
            "package",
            event
                .packageCheck()
                .filter(check -> check.name().isPresent() || check.version().isPresent())
                .map(check -> Json.of("name", check.name(), "version", check.version())),
            "process",
            author.map(
                one ->
                    Json.of(
                        "pid",
                        one.pid(),
                        "name",
                        one.name(),
                        "executable",
                        one.program(),
                        "parent",
                        one.parents().stream().findFirst().map(name -> Json.of("name", name)))),
            "user",
            author
                .filter(one -> one.uid().isPresent())
                .map(one -> Json.of("id", one.uid().map(String::valueOf), "name", one.user())))
        .toString();
  }

  /** Returns one of the daemon's own messages. */
  public static String message(Instant time, String level, String message) {
    return Json.of(
            "@timestamp",
            UtcTime.millis(time),
            "message",
            message,
            "ecs",
            VERSION,
            "log",
            Json.of("level", level))
        .toString();
  }

  /** Returns an event in Watchpot's own JSON, whichever of the two it is in. */
  public static Json plain(Json either) {
    Json rest = either.object("watchpot");
    if (rest.fields().isEmpty()) {
      return either;
    }
    Map<String, Object> all =
        new LinkedHashMap<>(
            Json.of(
                    "id",
                    either.object("event").text("id"),
                    "time",
                    either.text("@timestamp"),
                    "level",
                    either.object("log").text("level"),
                    "host",
                    either.object("host").text("name"),
                    "path",
                    either.object("file").text("path"))
                .fields());
    all.putAll(rest.fields());
    rest.object("package")
        .text("verdict")
        .ifPresent(
            verdict -> all.put("package", either.object("package").with("verdict", verdict)));
    return new Json(all);
  }

  private static Json file(Event event) {
    String path = Pathnames.of(event.path());
    String name = Pathnames.name(path);
    boolean regular = event.kind().orElse(null) == Event.Kind.FILE;
    Json file =
        Json.of(
            "path",
            path,
            "name",
            name,
            "directory",
            Pathnames.parent(path),
            "extension",
            regular && name.lastIndexOf('.') > 0 && !name.endsWith(".")
                ? name.substring(name.lastIndexOf('.') + 1)
                : null,
            "type",
            event
                .kind()
                .filter(kind -> kind != Event.Kind.OTHER)
                .map(kind -> kind == Event.Kind.DIRECTORY ? "dir" : Words.of(kind)),
            "inode",
            EventJson.inode(event));
    Attributes more =
        event.after().isPresent() ? event.attributesAfter() : event.attributesBefore();
    return event
        .after()
        .or(event::before)
        .map(
            stat ->
                file.with(
                    "size",
                    regular ? stat.size() : null,
                    "mtime",
                    UtcTime.nanos(stat.mtime()),
                    "ctime",
                    UtcTime.nanos(stat.ctime()),
                    "mode",
                    EventJson.mode(stat),
                    "setuid",
                    (stat.mode() & SETUID) != 0 ? true : null,
                    "setgid",
                    (stat.mode() & SETGID) != 0 ? true : null,
                    "uid",
                    Long.toString(stat.uid()),
                    "gid",
                    Long.toString(stat.gid()),
                    "owner",
                    more.owner(),
                    "group",
                    more.group(),
                    "target_path",
                    stat.target(),
                    "hash",
                    stat.sha256() == null ? null : Json.of("sha256", stat.sha256())))
        .orElse(file);
  }

  private static String type(Event.Type type) {
    return switch (type) {
      case CREATED -> "creation";
      case DELETED -> "deletion";
      default -> type.isChange() ? "change" : "info";
    };
  }

  private static String action(Event.Type type) {
    return switch (type) {
      case MODIFIED -> "updated";
      case ATTRIBUTES -> "attributes_modified";
      default -> Words.of(type);
    };
  }
}
