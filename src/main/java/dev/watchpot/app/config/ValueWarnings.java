package dev.watchpot.app.config;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Values that are valid, but almost surely not what was meant. */
final class ValueWarnings {
  private static final Set<String> FREE_TEXT = Set.of("command", "body", "message", "time-format");
  private static final Set<String> PATHS =
      Set.of("paths", "state-dir", "plugin-dir", "dir", "file", "include", "exclude", "sensitive");
  private static final Set<String> LISTS = Set.of("paths", "include", "exclude", "sensitive");
  private static final Set<String> SECRETS = Set.of("server", "secret");
  private static final Pattern BARE_REFERENCE = Pattern.compile("\\$\\{[A-Z_][A-Z0-9_]*+}");
  private static final Pattern CURLY =
      Pattern.compile("(?s)[\\u2018\\u201C\\u201E].*|.*[\\u2019\\u201D]");
  private static final Pattern VARIABLE =
      Pattern.compile("(?<!\\\\)\\$\\{?+([A-Z_][A-Z0-9_]++)(?![:a-z])");
  private static final Pattern SEVERAL = Pattern.compile("[;\\s]\\s*+[/*~]|[/*]\\s");

  private ValueWarnings() {}

  static Optional<String> about(String key, Node.Scalar value, ConfigContext context) {
    String text = value.text();
    if (CURLY.matcher(text).matches() && !key.equals("message")) {
      return Optional.of("its curly quotes count as letters; write straight ones, like \"this\"");
    } else if (SECRETS.contains(key) && BARE_REFERENCE.matcher(text).find()) {
      return Optional.of("${NAME} is sent as it stands; for a variable write ${env:NAME}");
    } else if (FREE_TEXT.contains(key) || value.where().equals(Where.COMMAND_LINE)) {
      return Optional.empty();
    } else if (value.form() == Node.Form.PROPERTY
        && (text.contains(" #") || text.contains("\t#"))) {
      return Optional.of(
          "the # and what follows it are part of the value; put a comment on a line of its own");
    } else if (text.strip().matches("\\d++\\h?M")
        && (key.endsWith("-after") || key.equals("interval") || key.equals("heartbeat"))) {
      return Optional.of("M is read as minutes; write min for those, or 30d for a month");
    }
    return PATHS.contains(key) && !context.exists(text)
        ? aboutPath(key, value, context)
        : aboutHome(text, context);
  }

  private static Optional<String> aboutPath(String key, Node.Scalar value, ConfigContext context) {
    String text = value.text();
    Matcher variable = VARIABLE.matcher(text);
    if (variable.find()) {
      return Optional.of(
          "$"
              + variable.group(1)
              + " is read as a folder's name; write ${env:"
              + variable.group(1)
              + "} for the variable");
    } else if (LISTS.contains(key)
        && (value.form() == Node.Form.LINES
            || Values.split(text).size() > 1
            || SEVERAL.matcher(text).find()
            || text.startsWith("-/"))) {
      List<String> items =
          Values.split(text.replaceAll("[;\\s]++", ",").replaceAll("(^|,)-(?=[/*,])", "$1"));
      return Optional.of(
          "this is read as one value; for a list write "
              + items.stream().limit(5).collect(joining("\", \"", "[\"", "\"]")));
    }
    return aboutHome(text, context);
  }

  private static Optional<String> aboutHome(String text, ConfigContext context) {
    return (text.equals("~") || text.startsWith("~/")) && context.mayBeForTheService()
        ? Optional.of(
            "~ is the home of whoever runs Watchpot, which for the service is /var/lib/watchpot; write the whole path")
        : Optional.empty();
  }
}
