package dev.watchpot.watch.packages;

import static java.util.Objects.requireNonNull;

import dev.watchpot.base.path.Names;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Reads the files that a package database is made of. */
final class DatabaseFiles {
  private static final long MAX_BYTES = 256 << 20;
  private static final long MAX_SMALL_BYTES = 4 << 20;

  /** What tells one version of a file from the next. */
  record Stamp(long mtimeMillis, long hash) {
    static final Stamp MISSING = new Stamp(0, 0);
  }

  private DatabaseFiles() {}

  static Stamp stamp(Path file) throws IOException {
    try {
      BasicFileAttributes own = Files.readAttributes(file, BasicFileAttributes.class);
      long nanos = own.lastModifiedTime().to(TimeUnit.NANOSECONDS);
      return new Stamp(
          own.lastModifiedTime().toMillis(),
          (nanos * 31 + own.size()) * 1_000_003 + Objects.hashCode(own.fileKey()));
    } catch (NoSuchFileException e) {
      return Stamp.MISSING;
    }
  }

  /** Returns the names in a folder, in order. A missing folder has none. */
  static List<String> names(Path folder, String glob) throws IOException {
    List<String> names = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder, glob)) {
      entries.forEach(entry -> names.add(String.valueOf(entry.getFileName())));
    } catch (NoSuchFileException e) {
      return List.of();
    } catch (DirectoryIteratorException e) {
      throw requireNonNull(e.getCause());
    }
    Collections.sort(names);
    return names;
  }

  static List<String> lines(Path file) throws IOException {
    List<String> lines = new ArrayList<>();
    eachLine(file, lines::add);
    return lines;
  }

  /** Returns the lines of a small file that people edit, so that its last line may lack its end. */
  static List<String> looseLines(Path file) throws IOException {
    return Files.isRegularFile(file) ? Names.decode(bytes(file)).lines().toList() : List.of();
  }

  /** Returns the content of a small file. */
  static byte[] bytes(Path file) throws IOException {
    if (!Files.isRegularFile(file) || Files.size(file) > MAX_SMALL_BYTES) {
      throw new IOException(file + " is not a small file");
    }
    return Files.readAllBytes(file);
  }

  /** Reads a file whose last line must be whole. A missing file has no lines. */
  static void eachLine(Path file, Consumer<String> sink) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      long size = Files.size(file);
      if (size > MAX_BYTES) {
        throw new IOException(file + " is too large");
      }
      var fields = new FieldReader(in, '\n', (int) Math.min(size + 1, 8192));
      while (fields.hasNext()) {
        sink.accept(fields.next());
      }
    } catch (NoSuchFileException e) {
      // Most of these files are made only when they are first needed.
    } catch (EOFException e) {
      throw new IOException(file + " ends in the middle of a line", e);
    }
  }
}
