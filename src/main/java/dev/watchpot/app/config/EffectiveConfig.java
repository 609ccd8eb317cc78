package dev.watchpot.app.config;

import static java.util.stream.Collectors.joining;

import dev.watchpot.base.path.Names;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Writes the settings in effect as YAML. */
final class EffectiveConfig {
  private static final Pattern PLAIN =
      Pattern.compile("(?!null$)[\\p{L}\\p{N}/_][\\p{L}\\p{N}/_.+-]*+");

  private EffectiveConfig() {}

  static String of(Map<String, Object> values) {
    var out = new StringBuilder();
    write(values, "", out);
    return out.toString();
  }

  private static void write(Map<?, ?> values, String indent, StringBuilder out) {
    values.forEach(
        (key, value) -> {
          String start = indent + quoted(key) + ":";
          if (value instanceof Map<?, ?> section) {
            out.append(section.isEmpty() ? "" : start + "\n");
            write(section, indent + "  ", out);
          } else if (value instanceof List<?> items) {
            out.append(
                items.stream()
                    .map(EffectiveConfig::quoted)
                    .collect(joining(", ", start + " [", "]\n")));
          } else {
            out.append(start).append(' ').append(quoted(value)).append('\n');
          }
        });
  }

  private static String quoted(Object value) {
    String text = Secrets.mask(value.toString());
    return PLAIN.matcher(text).matches()
        ? text
        : '"' + Names.printable(text.replace("\\", "\\\\").replace("\"", "\\\"")) + '"';
  }
}
