package dev.watchpot.format;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.Released;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** {@link ReleasedFieldsTest} keeps the list of fields whole, and this compares the template. */
class IndexTemplateTest {
  private static final Path TEMPLATE = Path.of("config/examples/monitoring/index-template.json");

  private static final Map<String, Set<String>> FITTING_TYPES =
      Map.of(
          "string", Set.of("keyword", "text", "date"),
          "number-int", Set.of("long"),
          "boolean", Set.of("boolean"));

  /** These have a field in ECS, and so do not stand below "watchpot". */
  private static final String MOVED =
      "/(id|time|level|host|path|message|package/(name|version)) .*";

  @Test
  void everyFieldIsMappedToATypeThatFits() throws IOException {
    Json mappings = Json.parse(Files.readAllBytes(TEMPLATE)).object("template").object("mappings");
    List<String> fields =
        Files.readAllLines(Released.file("fields.txt")).stream()
            .filter(line -> !line.matches(MOVED))
            .map(line -> line.startsWith("ecs ") ? line.substring(4) : "/watchpot" + line)
            .toList();
    assertThat(fields).contains("/file/path string", "/watchpot/diff string");
    assertThat(fields.stream().filter(field -> !isMapped(mappings, field)))
        .as("missing from %s, or of a wrong type there", TEMPLATE)
        .isEmpty();
  }

  private static boolean isMapped(Json mappings, String field) {
    String[] placeAndType = field.replace("[]", "").substring(1).split(" ", -1);
    Json mapping = mappings;
    for (String name : placeAndType[0].split("/", -1)) {
      if (Boolean.FALSE.equals(mapping.fields().get("enabled"))) {
        return true;
      }
      mapping = mapping.object("properties").object(name);
    }
    return FITTING_TYPES
        .getOrDefault(placeAndType[1], Set.of())
        .contains(mapping.text("type").orElse(""));
  }
}
