package dev.watchpot.watch.planned;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.StateFiles;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Path;

/**
 * Shows that the command of a window is still running. The kernel drops the lock however its holder
 * ends, and a daemon that restarts finds it again. Each window has one byte of a shared file.
 */
public final class CommandLock implements Closeable {
  private final FileChannel channel;

  private CommandLock(FileChannel channel) {
    this.channel = channel;
  }

  public static Path file(Path folder) {
    return folder.resolve(StateFiles.COMMANDS);
  }

  public static CommandLock hold(Path folder, long id) throws IOException {
    StateFiles.create(folder, StateFiles.COMMANDS);
    FileChannel channel = FileChannel.open(file(folder), WRITE, NOFOLLOW_LINKS);
    try {
      if (channel.tryLock(id, 1, false) == null) {
        throw new IOException("another window has the same number; try again");
      }
      return new CommandLock(channel);
    } catch (IOException e) {
      channel.close();
      throw e;
    }
  }

  /**
   * Returns whether the command still runs. If that cannot be found out, the answer is no, so that
   * the window closes.
   */
  static boolean isHeld(String file, long id) {
    try (var opened = FileChannel.open(Names.path(file), NOFOLLOW_LINKS)) {
      return opened.tryLock(id, 1, true) == null;
    } catch (OverlappingFileLockException e) {
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public void close() throws IOException {
    channel.close();
  }
}
