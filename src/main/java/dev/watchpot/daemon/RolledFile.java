package dev.watchpot.daemon;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.Appender;
import ch.qos.logback.core.Context;
import ch.qos.logback.core.rolling.RollingFileAppender;
import ch.qos.logback.core.rolling.RollingPolicyBase;
import ch.qos.logback.core.rolling.RolloverFailure;
import ch.qos.logback.core.rolling.TriggeringPolicy;
import dev.watchpot.text.Modes;
import dev.watchpot.text.Names;
import dev.watchpot.text.Words;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Rolls the log file by size. Logback's own policies would read the file's name as a pattern, and
 * leave each new file open to everyone.
 */
final class RolledFile extends RollingPolicyBase implements TriggeringPolicy<ILoggingEvent> {
  private static final long LARGEST = 10_000_000;
  private static final int ROLLS = 9;

  private final Path file;

  RolledFile(Path file) {
    this.file = file;
  }

  /** Returns the file, and its rolls from the newest to the oldest. */
  List<Path> all() {
    return IntStream.rangeClosed(0, ROLLS)
        .mapToObj(n -> n == 0 ? file : Names.path(Names.of(file) + "." + n))
        .toList();
  }

  Appender<ILoggingEvent> open(Context loggers, LineEncoder encoder) throws IOException {
    try {
      create();
    } catch (IOException e) {
      throw new IOException(
          "cannot write the log file "
              + file
              + " ("
              + Words.reason(e)
              + "); let this user write there, or choose another log.file",
          e);
    }
    var appender = new RollingFileAppender<ILoggingEvent>();
    appender.setContext(loggers);
    appender.setFile(file.toString());
    appender.setEncoder(encoder);
    appender.setRollingPolicy(this);
    setParent(appender);
    start();
    appender.start();
    return appender;
  }

  @Override
  public boolean isTriggeringEvent(File active, ILoggingEvent entry) {
    return active.length() >= LARGEST;
  }

  @Override
  public void rollover() {
    List<Path> all = all();
    try {
      for (int n = ROLLS; n > 0; n--) {
        if (Files.exists(all.get(n - 1))) {
          Files.move(all.get(n - 1), all.get(n), ATOMIC_MOVE);
        }
      }
      create();
    } catch (IOException e) {
      throw new RolloverFailure(Words.why(e), e);
    }
  }

  @Override
  public String getActiveFileName() {
    return file.toString();
  }

  /** The log names private files, and may show their diffs. */
  private void create() throws IOException {
    Path folder = requireNonNullElse(file.getParent(), file);
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    Files.newByteChannel(file, Set.of(CREATE, APPEND), Modes.of(file, "rw-r-----")).close();
  }
}
