package dev.watchpot.app.config;

import dev.watchpot.base.text.Strftime;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.summary.Template;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.event.Level;

/** What the log looks like, and where it goes besides standard output. */
public record LogSettings(
    Format format, Level level, @Nullable Path file, Strftime time, @Nullable Template message) {
  private static final String TIME_FORMAT = "%Y-%m-%d %H:%M:%S.%L";

  public static final LogSettings DEFAULT =
      new LogSettings(Format.TEXT, Level.INFO, null, new Strftime(TIME_FORMAT), null);

  /** The form of a line. */
  public enum Format {
    TEXT,
    JSON,
    ECS
  }

  static LogSettings read(Section log) {
    return new LogSettings(
        log.value("format", "text", word -> Words.parse(Format.class, word)),
        log.value(
            "level",
            "info",
            word -> Words.parse(Level.class, word.replaceFirst("(?i)^warning$", "warn"))),
        file(log).orElse(null),
        log.value("time-format", TIME_FORMAT, Strftime::new),
        log.value("message", Template::new).orElse(null));
  }

  private static Optional<Path> file(Section log) {
    return log.pathOrOff(
        "file",
        log.context.serviceFolder("LOGS_DIRECTORY").map(folder -> folder.resolve("watchpot.log")));
  }
}
