package dev.watchpot.app.config;

import static java.util.Comparator.comparing;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Encodings;
import dev.watchpot.base.text.Words;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The folder and variables that a config is read with, and the problems found in it. */
final class ConfigContext {
  private static final Pattern REFERENCE = Pattern.compile("\\$\\{(env|file):([^}]{0,4096}+)}");
  private static final int LARGEST_REFERENCED = 64 * 1024;
  private static final int MAX_EXPANDED = 16 << 20;
  private static final int MAX_LISTED = 100;
  private static final int LONGEST_PATH = 32 << 10;
  private static final int LONGEST_MESSAGE = 500;

  private record Problem(Where where, String text) {}

  /** What listeners write to, and the place that says so. */
  final Map<Path, Where> outputs = new LinkedHashMap<>();

  private final Path base;
  private final Map<String, String> environment;
  private final Set<Problem> mistakes = new LinkedHashSet<>();
  private final Set<Problem> warnings = new LinkedHashSet<>();
  private long expanded;

  ConfigContext(Path base, Map<String, String> environment) {
    this.base = base;
    this.environment = environment;
  }

  /** Returns the first of the folders that systemd names in a variable. */
  Optional<Path> serviceFolder(String name) {
    return variable(name)
        .map(all -> all.split(":", 2)[0])
        .filter(first -> !first.isBlank())
        .map(this::path);
  }

  private Optional<String> variable(String name) {
    return Optional.ofNullable(environment.get(name));
  }

  /** Replaces {@code ${env:NAME}} and {@code ${file:PATH}}, once, and tells what it put in. */
  String expand(String text, Consumer<String> inserted) {
    return REFERENCE
        .matcher(text)
        .replaceAll(
            reference -> {
              String value =
                  expanded > MAX_EXPANDED
                      ? ""
                      : referenced(reference.group(1), reference.group(2).strip());
              expanded += value.length();
              if (expanded > MAX_EXPANDED) {
                throw new IllegalArgumentException(
                    "references add over 16 MiB to the config; use fewer");
              }
              inserted.accept(value);
              return Matcher.quoteReplacement(value);
            });
  }

  /**
   * Returns whether an odd-looking path is really there. A plain one is not looked for: it may
   * hang.
   */
  boolean exists(String text) {
    return text.length() < LONGEST_PATH
        && text.matches("[^\\x00]*[$,; ][^\\x00]*")
        && !text.contains("*")
        && Files.exists(base.resolve(Names.path(base.getFileSystem(), text)));
  }

  /** Returns whether this is the service, or root, who may be checking the service's config. */
  boolean mayBeForTheService() {
    return environment.containsKey("STATE_DIRECTORY")
        || "root".equals(System.getProperty("user.name"));
  }

  void warn(Where where, String problem) {
    if (warnings.size() < MAX_LISTED) {
      warnings.add(new Problem(where, "warning: " + Words.cutMiddle(problem, LONGEST_MESSAGE)));
    }
  }

  List<String> warnings() {
    return inOrder(warnings).toList();
  }

  private static Stream<String> inOrder(Set<Problem> found) {
    return found.stream()
        .limit(MAX_LISTED)
        .sorted(
            comparing((Problem one) -> one.where().file())
                .thenComparingInt(one -> one.where().line()))
        .map(one -> one.where().say(one.text()));
  }

  Path path(String text) {
    if (text.isBlank() || text.indexOf('\0') >= 0) {
      throw new IllegalArgumentException("'" + text + "' is not a path; name a file or folder");
    }
    if (text.length() > LONGEST_PATH) {
      throw new IllegalArgumentException("the path is longer than 32 KiB; name a folder above it");
    }
    Path path = base.resolve(Names.path(base.getFileSystem(), withHome(text))).normalize();
    if (text.chars().anyMatch(c -> c < ' ') && !Files.exists(path)) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' holds a control character; inside double quotes a backslash starts an escape, so use single quotes");
    }
    return path;
  }

  String withHome(String text) {
    return Names.withHome(text, environment.get("HOME"));
  }

  void mistake(Where where, String problem) {
    if (!isFull()) {
      mistakes.add(new Problem(where, Words.cutMiddle(problem, LONGEST_MESSAGE)));
    }
  }

  /** Returns whether there are more mistakes than anyone will read. */
  boolean isFull() {
    return mistakes.size() > MAX_LISTED;
  }

  void throwMistakes() throws ConfigException {
    if (!mistakes.isEmpty()) {
      Stream<String> listed = inOrder(mistakes);
      throw new ConfigException(
          Stream.concat(listed, isFull() ? Stream.of("and more; mend these first") : Stream.empty())
              .toList());
    }
  }

  /** Returns a file's text, in whatever encoding, with plain line ends. */
  static String text(Path file, int limit) throws IOException {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(limit + 1);
    }
    if (bytes.length > limit) {
      throw new IOException("it is larger than " + Values.roundedSize(limit));
    }
    return Encodings.decode(bytes)
        .orElseThrow(() -> new IOException("it is not text"))
        .replace("\r\n", "\n")
        .replace('\r', '\n');
  }

  private String referenced(String kind, String name) {
    if (kind.equals("env")) {
      return variable(name)
          .orElseThrow(
              () ->
                  new IllegalArgumentException(
                      "the variable " + name + " is not set; set it in Watchpot's environment"));
    }
    return referencedText(path(name), LARGEST_REFERENCED).stripTrailing();
  }

  /**
   * Returns the text of a file that the config names, or throws an {@link IllegalArgumentException}
   * that says why not.
   */
  static String referencedText(Path file, int limit) {
    try {
      if (!Files.readAttributes(file, BasicFileAttributes.class).isRegularFile()) {
        throw new IOException("it is not a regular file");
      }
      return text(file, limit);
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "cannot read "
              + Names.of(file)
              + ": "
              + Words.reason(e)
              + (e instanceof NoSuchFileException
                  ? "; create it, or correct its name"
                  : "; name a small text file that Watchpot may read"),
          e);
    }
  }
}
