package dev.watchpot.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.api.Attributes;
import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.PackageRun;
import dev.watchpot.api.Stat;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.NoSuchElementException;

/** Reads back what {@link EventJson} wrote. */
public final class EventParser {
  private EventParser() {}

  /** Returns the event in {@code line}, with its paths in {@code files}. */
  public static Event event(byte[] line, FileSystem files) throws IOException {
    try {
      Event usual = UsualEvent.read(line, files);
      return usual != null ? usual : build(Json.parse(line), files);
    } catch (IllegalArgumentException
        | NoSuchElementException
        | DateTimeException
        | IndexOutOfBoundsException
        | ArithmeticException e) {
      throw new IOException("a saved event is malformed", e);
    }
  }

  public static Event event(Json json, FileSystem files) throws IOException {
    return event(json.toString().getBytes(UTF_8), files);
  }

  private static Event build(Json json, FileSystem files) {
    Event.Builder event =
        Event.builder(
                Event.Type.valueOf(json.text("event").orElseThrow().toUpperCase(Locale.ROOT)),
                json.text("watch").orElseThrow(),
                Names.path(files, json.name("root").orElseThrow()))
            .id(json.text("id").orElseThrow())
            .time(UtcTime.parse(json.text("time").orElseThrow()))
            .host(json.text("host").orElseThrow())
            .warning(json.text("level").orElseThrow().equals("WARN"))
            .changed(json.texts("changed"));
    json.name("path").map(name -> Names.path(files, name)).ifPresent(event::path);
    json.name("from").map(name -> Names.path(files, name)).ifPresent(event::from);
    json.text("kind")
        .map(kind -> Event.Kind.valueOf(kind.toUpperCase(Locale.ROOT)))
        .ifPresent(event::kind);
    json.text("inode").map(Long::parseUnsignedLong).ifPresent(event::inode);
    Json before = json.object("before");
    Json after = json.object("after");
    if (!before.fields().isEmpty()) {
      event.before(stat(before)).attributesBefore(attributes(before));
    }
    if (!after.fields().isEmpty()) {
      event.after(stat(after)).attributesAfter(attributes(after));
    }
    return finish(event, json);
  }

  /** Adds the fields that follow {@code after}. */
  static Event finish(Event.Builder event, Json json) {
    event
        .byComplete(json.flag("by_complete"))
        .offline(json.flag("offline"))
        .crashed(json.flag("crashed"))
        .notable(json.flag("notable"));
    json.text("down_since").map(UtcTime::parse).ifPresent(event::downSince);
    json.text("sensitive").ifPresent(event::sensitive);
    json.text("planned").ifPresent(event::planned);
    Json check = json.object("package");
    check
        .text("verdict")
        .map(word -> Words.parse(PackageCheck.Verdict.class, word))
        .ifPresent(
            verdict ->
                event.packageCheck(
                    new PackageCheck(verdict, check.text("name"), check.text("version"))));
    Json run = json.object("package_run");
    run.text("id")
        .ifPresent(
            id ->
                event.packageRun(
                    new PackageRun(
                        id,
                        run.text("action"),
                        run.text("generated"),
                        run.flag("content_matches"),
                        run.flag("mode_confirmed"))));
    if (json.fields().containsKey("by")) {
      event.by(json.objects("by").stream().map(Authors::parse).toList());
    }
    if (json.fields().containsKey("problems")) {
      event.problems(json.texts("problems"));
    }
    json.number("heartbeat_ms").map(Duration::ofMillis).ifPresent(event::heartbeat);
    json.text("diff").ifPresent(event::diff);
    json.text("reason").ifPresent(event::reason);
    json.text("detail").ifPresent(event::detail);
    json.number("entries").ifPresent(event::entries);
    json.number("sweeps").ifPresent(event::sweeps);
    json.number("sweep_ms").map(Duration::ofMillis).ifPresent(event::sweepTime);
    return event.build();
  }

  private static Stat stat(Json json) {
    return new Stat(
        json.number("size").orElseThrow(),
        UtcTime.parse(json.text("mtime").orElseThrow()),
        UtcTime.parse(json.text("ctime").orElseThrow()),
        Integer.parseInt(json.text("mode").orElseThrow(), 8),
        json.number("uid").orElseThrow(),
        json.number("gid").orElseThrow(),
        json.text("sha256").orElse(null),
        json.name("target").orElse(null));
  }

  private static Attributes attributes(Json json) {
    Map<String, String> xattrs = new HashMap<>();
    json.object("xattrs").fields().forEach((name, hash) -> xattrs.put(name, hash.toString()));
    return new Attributes(
        json.text("owner").orElse(null),
        json.text("group").orElse(null),
        json.texts("acl"),
        json.text("capabilities").orElse(null),
        json.texts("flags"),
        xattrs);
  }
}
