package dev.watchpot.app.config;

import static java.util.function.Predicate.not;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The folder NAME.d beside a config, whose files add watches and listeners. */
record DropIns(Path folder) {
  private static final int MAX_READ = 5_000;
  private static final int MAX_IGNORED = 20;
  private static final Pattern CONFIG = Pattern.compile("(?is).*\\.(ya?ml|properties)");

  /** What editors and package managers leave behind. */
  private static final Pattern LEFTOVER =
      Pattern.compile(
          "(?is)\\.[#_].*|#.*#|4913|.*(~|\\.(sw[a-px]|bak|orig|tmp|save(\\.\\d+)?"
              + "|(dpkg|ucf)-\\w+|rpm(new|save|orig)|pac(new|save)|apk-new))");

  static DropIns beside(Path config) {
    return new DropIns(
        config.resolveSibling(
            Names.path(config.getFileSystem(), name(config).replaceFirst("\\.[^.]*$", "") + ".d")));
  }

  /** Returns the files that count, in the order of their names. */
  List<Path> files() throws ConfigException {
    try {
      List<Path> files = list(DropIns::isRead, MAX_READ + 1);
      if (files.size() > MAX_READ) {
        throw new IOException("it holds over " + MAX_READ + " files");
      }
      return files;
    } catch (IOException e) {
      throw new ConfigException(
          new Where(Names.of(folder), 0),
          "cannot read this folder: " + Words.reason(e) + "; mend it, or move it away");
    }
  }

  /** Returns the first few entries that are not read, though someone may think that they are. */
  List<Path> ignored() {
    try {
      return list(not(DropIns::isRead).and(DropIns::mayBeMeant), MAX_IGNORED);
    } catch (IOException e) {
      // Reading the files fails too, and says why.
      return List.of();
    }
  }

  private List<Path> list(Predicate<Path> wanted, int most) throws IOException {
    try (Stream<Path> entries = Files.list(folder)) {
      return entries.filter(wanted).limit(most).sorted().toList();
    } catch (NoSuchFileException | NotDirectoryException e) {
      return List.of();
    } catch (UncheckedIOException e) {
      throw new IOException(Words.why(e), e);
    }
  }

  private static boolean isRead(Path entry) {
    String name = name(entry);
    return !name.startsWith(".") && CONFIG.matcher(name).matches() && !Files.isDirectory(entry);
  }

  /** Other hidden names, such as .git, belong to some tool. */
  private static boolean mayBeMeant(Path entry) {
    String name = name(entry);
    return !LEFTOVER.matcher(name).matches()
        && (!name.startsWith(".") || CONFIG.matcher(name).matches());
  }

  private static String name(Path path) {
    return Pathnames.name(Pathnames.of(path));
  }
}
