package dev.watchpot.base.path;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileOwnerAttributeView;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The files in a state folder. */
public final class StateFiles {
  public static final String DATABASE = "watchpot.db";
  public static final String LOCK = "lock";

  /** The socket on which the daemon answers. */
  public static final String SOCKET = "socket";

  /** The file that lists the open windows of planned work. */
  public static final String WINDOWS = "windows";

  /** The file in which the commands of such windows hold their locks. */
  public static final String COMMANDS = "commands";

  /** What the installed packages listed when they were last read. */
  public static final String PACKAGES = "watchpot.packages";

  private static final List<String> FILES =
      List.of(
          DATABASE,
          DATABASE + "-wal",
          DATABASE + "-shm",
          DATABASE + "-journal",
          LOCK,
          SOCKET,
          WINDOWS,
          WINDOWS + ".new",
          COMMANDS,
          PACKAGES,
          PACKAGES + ".new");

  private StateFiles() {}

  /** Returns what no watch is to report: our files, and their folder if it holds nothing else. */
  public static List<Path> ownPaths(Path folder) {
    List<Path> own = new ArrayList<>(FILES.stream().map(folder::resolve).toList());
    try (Stream<Path> entries = Files.list(folder)) {
      if (entries.allMatch(own::contains)) {
        own.add(folder);
      }
    } catch (IOException | UncheckedIOException e) {
      // In doubt, hide no more than is surely ours.
    }
    return own;
  }

  /**
   * If root makes a file in the service's folder, the service must own it, or it could not use the
   * file later.
   */
  public static void giveToOwner(Path folder, Path file) throws IOException {
    if ("root".equals(System.getProperty("user.name"))) {
      Files.getFileAttributeView(file, FileOwnerAttributeView.class, NOFOLLOW_LINKS)
          .setOwner(Files.getOwner(folder));
    }
  }

  /** Makes a file that only the folder's owner may use, unless it is there. */
  public static void create(Path folder, String name) throws IOException {
    try {
      giveToOwner(folder, Files.createFile(folder.resolve(name), Modes.of(folder, "rw-------")));
    } catch (FileAlreadyExistsException e) {
      // As at every start but the first.
    }
  }
}
