package dev.watchpot.app.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.APPEND;
import static java.util.Objects.requireNonNullElse;

import dev.watchpot.base.path.FileIdentity;
import dev.watchpot.base.path.Modes;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import java.io.Closeable;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * The log file, rolled by size. Logback's own appender would read the file's name as a pattern,
 * leave each new file open to everyone, and drop lines in silence when the disk is full.
 */
final class LogFile implements Closeable {
  private static final long LARGEST = 10_000_000;
  private static final int ROLLS = 9;

  private final Path file;
  private OutputStream out;
  private FileIdentity identity;

  LogFile(Path file) throws IOException {
    this.file = file;
    try {
      out = open();
      identity = FileIdentity.of(file);
    } catch (IOException e) {
      throw new IOException(
          "cannot write the log file "
              + file
              + " ("
              + Words.reason(e)
              + "); let this user write there, or choose another log.file",
          e);
    }
  }

  /** Returns a log file, and its rolls from the newest to the oldest. */
  static List<Path> withRolls(Path file) {
    return IntStream.rangeClosed(0, ROLLS)
        .mapToObj(n -> n == 0 ? file : Names.path(Names.of(file) + "." + n))
        .toList();
  }

  /** Writes all of the text, or none of it. */
  void write(String text) throws IOException {
    if (file.toFile().length() >= LARGEST) {
      roll();
    }
    // After a roll, or if logrotate or somebody else has taken the file away, the open one is no
    // longer the log.
    if (identity.isGone()) {
      OutputStream old = out;
      out = open();
      old.close();
      identity = FileIdentity.of(file);
    }
    long size = file.toFile().length();
    try {
      out.write(text.getBytes(UTF_8));
    } catch (IOException e) {
      if (file.toFile().length() > size) {
        try (var torn = new RandomAccessFile(file.toFile(), "rw")) {
          torn.setLength(size);
        }
      }
      throw e;
    }
  }

  @Override
  public void close() throws IOException {
    out.close();
  }

  private void roll() throws IOException {
    List<Path> all = withRolls(file);
    for (int n = ROLLS; n > 0; n--) {
      if (all.get(n - 1).toFile().exists()) {
        Files.move(all.get(n - 1), all.get(n), StandardCopyOption.ATOMIC_MOVE);
      }
    }
  }

  /** The log names private files, and may show their diffs. */
  private OutputStream open() throws IOException {
    Path folder = requireNonNullElse(file.getParent(), file);
    if (!Files.isDirectory(folder)) {
      Files.createDirectories(folder);
    }
    Files.newByteChannel(
            file, Set.of(StandardOpenOption.CREATE, APPEND), Modes.of(file, "rw-r-----"))
        .close();
    // Not a channel, which the interrupt of a stopping watch would close.
    return new FileOutputStream(file.toFile(), true);
  }
}
