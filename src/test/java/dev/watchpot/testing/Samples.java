package dev.watchpot.testing;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import dev.watchpot.api.Event;
import dev.watchpot.api.Stat;
import dev.watchpot.app.config.ConfigFile;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.delivery.Route;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/** Events and configs for tests to work on. */
public final class Samples {
  private static final Instant NOON = Instant.parse("2026-12-21T12:00:00Z");

  private Samples() {}

  public static Event.Builder event(Event.Type type, Path path) {
    return Event.builder(type, "w", path.getRoot())
        .path(path)
        .kind(Event.Kind.FILE)
        .id("id-1")
        .host("web1")
        .time(NOON);
  }

  public static Event created(String path) {
    return event(Event.Type.CREATED, Names.path(path)).after(stat(1)).build();
  }

  public static Stat stat(long size) {
    return new Stat(size, NOON, NOON, 0b110_100_100, 0, 0, null, null);
  }

  /** Returns the route of a listener whose keys are {@code yaml}, in a config in {@code folder}. */
  public static Route route(Path folder, String yaml) throws Exception {
    Path file = folder.resolve("config.yaml");
    Files.writeString(file, "watches: {w: {paths: /w}}\nlisteners:\n  x:\n" + yaml.indent(4));
    return new ConfigFile(file, Map.of()).read().routes().get(0);
  }

  /** Returns each value's place and type in a JSON text, such as "/after/size number_int". */
  public static Set<String> fields(String text) throws IOException {
    Set<String> fields = new TreeSet<>();
    try (JsonParser json = new JsonFactory().createParser(text)) {
      while (json.nextToken() != null) {
        if (json.currentToken().isScalarValue()) {
          fields.add(
              json.getParsingContext().pathAsPointer().toString().replaceAll("/\\d+\\b", "[]")
                  + " "
                  + Words.of(json.currentToken())
                      .replace("value-", "")
                      .replaceAll("true|false", "boolean"));
        }
      }
    }
    return fields;
  }

  /** Returns events for numbered paths. The even ones are created, and the odd ones deleted. */
  public static List<Event> createdAndDeleted(int first, int count) {
    return IntStream.range(first, first + count)
        .mapToObj(
            n ->
                event(n % 2 == 0 ? Event.Type.CREATED : Event.Type.DELETED, Path.of("/" + n))
                    .build())
        .toList();
  }
}
