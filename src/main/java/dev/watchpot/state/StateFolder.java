package dev.watchpot.state;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNullElse;

import dev.watchpot.base.path.FileIdentity;
import dev.watchpot.base.path.Modes;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.base.text.Words;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A state folder, held by this process alone. */
final class StateFolder implements Closeable {

  /** To close any channel on a file drops this process's lock on it, so none is opened twice. */
  private static final Set<Path> HELD = ConcurrentHashMap.newKeySet();

  private final Path real;
  private final FileChannel lock;
  private final FileIdentity lockFile;

  private StateFolder(Path real, FileChannel lock) {
    this.real = real;
    this.lock = lock;
    lockFile = FileIdentity.of(real.resolve(StateFiles.LOCK));
  }

  /** Makes the folder and its files, if need be, and locks it. */
  static StateFolder take(Path folder) throws StateException {
    try {
      if (!Files.isDirectory(folder)) {
        Files.createDirectories(requireNonNullElse(folder.getParent(), folder));
        Files.createDirectories(folder, Modes.of(folder, "rwx------"));
      }
      Path real = folder.toRealPath();
      if (HELD.add(real)) {
        FileChannel lock = null;
        try {
          lock = lock(real);
        } finally {
          if (lock == null) {
            HELD.remove(real);
          }
        }
        if (lock != null) {
          return new StateFolder(real, lock);
        }
      }
    } catch (IOException e) {
      throw StateException.unusable(
          "cannot use the state folder "
              + folder
              + " ("
              + Words.why(e)
              + "); let this user write there, or choose another state-dir");
    }
    throw StateException.unusable(
        "the state folder "
            + folder
            + " is in use by another Watchpot; stop that one, or choose another state-dir");
  }

  private static @Nullable FileChannel lock(Path folder) throws IOException {
    StateFiles.create(folder, StateFiles.LOCK);
    StateFiles.create(folder, StateFiles.DATABASE);
    FileChannel channel = FileChannel.open(folder.resolve(StateFiles.LOCK), WRITE, NOFOLLOW_LINKS);
    boolean locked = false;
    try {
      locked = channel.tryLock() != null;
      return locked ? channel : null;
    } finally {
      if (!locked) {
        channel.close();
      }
    }
  }

  boolean isGone() {
    return lockFile.isGone();
  }

  @Override
  public void close() throws IOException {
    if (lock.isOpen()) {
      try {
        lock.close();
      } finally {
        HELD.remove(real);
      }
    }
  }
}
