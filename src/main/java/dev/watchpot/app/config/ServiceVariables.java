package dev.watchpot.app.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The variables that systemd gives the service, for those who read its config from outside. */
public final class ServiceVariables {
  public static final String USUAL_CONFIG = "/etc/watchpot/watchpot.yaml";
  public static final String USUAL_STATE = "/var/lib/watchpot";
  private static final Path FILE = Path.of("/etc/default/watchpot");
  private static final String VALUE = "((?:\"(?:[^\"\\\\]|\\\\.)*+\"|'[^']*+'|\\\\.|[^\\n\\\\])*+)";
  private static final Pattern LINE = Pattern.compile("(?ms)^\\h*+(\\w++)\\h*+=\\h*+" + VALUE);
  private static final Pattern WORD = Pattern.compile("(?s)(?:\"(?:[^\"\\\\]|\\\\.)*+\"|\\S)++");

  private ServiceVariables() {}

  public static boolean isUsual(Path config) {
    return config.toAbsolutePath().normalize().equals(Path.of(USUAL_CONFIG));
  }

  /** Returns the command that shows the history in a state folder. */
  public static String historyCommand(Path stateDir) {
    return stateDir.equals(Path.of(USUAL_STATE))
        ? "sudo watchpot history"
        : "watchpot history --state-dir " + Words.quoted(Names.of(stateDir));
  }

  /** Returns the daemon's own, with the file as it is now, so that a reload sees a new variable. */
  public static Map<String, String> forDaemon(Path config) {
    Map<String, String> variables = new HashMap<>(System.getenv());
    if (isUsual(config) && variables.containsKey("INVOCATION_ID")) {
      variables.putAll(inFile(FILE));
    }
    return variables;
  }

  /** Returns ours, and over them the service's, if the config is the service's. */
  public static Map<String, String> forCommand(Path config) {
    Map<String, String> variables = new HashMap<>(System.getenv());
    if (isUsual(config)) {
      variables.putAll(
          Map.of(
              "STATE_DIRECTORY",
              USUAL_STATE,
              "LOGS_DIRECTORY",
              "/var/log/watchpot",
              "HOME",
              USUAL_STATE));
      List<String> unit = unit();
      for (String line : unit) {
        if (line.startsWith("Environment=")) {
          WORD.matcher(line.substring("Environment=".length()))
              .results()
              .forEach(word -> variables.putAll(parse(unquote(word.group()))));
        }
      }
      Stream.concat(
              Stream.of(FILE),
              unit.stream()
                  .filter(line -> line.startsWith("EnvironmentFiles=/"))
                  .map(line -> Path.of(line.replaceAll("^\\w+=| \\(\\S+$", ""))))
          .forEach(file -> variables.putAll(inFile(file)));
    }
    return variables;
  }

  /** Reads the syntax of systemd's EnvironmentFile. */
  static Map<String, String> parse(String text) {
    Map<String, String> variables = new HashMap<>();
    LINE.matcher(text)
        .results()
        .forEach(line -> variables.put(line.group(1), unquote(line.group(2).strip())));
    return variables;
  }

  private static String unquote(String value) {
    if (value.matches("(?s)'.*'")) {
      return value.substring(1, value.length() - 1);
    }
    String joined = value.replace("\\\n", "");
    return joined.matches("(?s)\".*\"")
        ? joined.substring(1, joined.length() - 1).replaceAll("\\\\([\"\\\\`$])", "$1")
        : joined.replaceAll("\\\\(.)", "$1");
  }

  private static Map<String, String> inFile(Path file) {
    try {
      return parse(ConfigContext.text(file, 1 << 20));
    } catch (IOException e) {
      // A reference to one of its variables then says that it is not set.
      return Map.of();
    }
  }

  /** Asks systemd, since a drop-in may set variables too. */
  private static List<String> unit() {
    try {
      Process show =
          new ProcessBuilder(
                  "systemctl", "show", "-p", "Environment,EnvironmentFiles", "watchpot.service")
              .redirectError(ProcessBuilder.Redirect.DISCARD)
              .start();
      try (BufferedReader out = show.inputReader(UTF_8)) {
        return show.waitFor(2, SECONDS) ? out.lines().toList() : List.of();
      } finally {
        show.destroyForcibly();
      }
    } catch (IOException | InterruptedException e) {
      return List.of();
    }
  }
}
