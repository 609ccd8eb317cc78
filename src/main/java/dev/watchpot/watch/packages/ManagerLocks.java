package dev.watchpot.watch.packages;

import dev.watchpot.base.linux.Linux;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The lock files of dpkg and rpm. It only looks at them, and never takes one. */
final class ManagerLocks {
  private static final Logger LOG = LoggerFactory.getLogger(ManagerLocks.class);

  private final Path root;
  private final AtomicBoolean warned = new AtomicBoolean();

  ManagerLocks(Path root) {
    this.root = root;
  }

  boolean isAnyHeld() {
    return root.getFileSystem().equals(FileSystems.getDefault())
        && Stream.concat(Dpkg.LOCKS.stream(), Rpm.LOCKS.stream())
            .map(root::resolve)
            .anyMatch(this::isHeld);
  }

  private boolean isHeld(Path lock) {
    try {
      return Linux.isWriteLocked(Names.of(lock));
    } catch (AccessDeniedException e) {
      return isInKernelsList(lock);
    } catch (IOException e) {
      return false;
    }
  }

  /** Only root may open dpkg's lock files, but everybody may read the kernel's list of locks. */
  private boolean isInKernelsList(Path lock) {
    try {
      long device = (Long) Files.getAttribute(lock, "unix:dev");
      return isListed(
          Files.readAllLines(Path.of("/proc/locks")),
          device,
          (Long) Files.getAttribute(lock, "unix:ino"));
    } catch (IOException e) {
      if (!warned.getAndSet(true)) {
        LOG.warn(
            "cannot see whether the package manager is running ({}), so changes in the middle of an upgrade may look wrong; run Watchpot as root or as the service",
            Words.why(e));
      }
      return false;
    }
  }

  /** A line reads like "1: POSIX ADVISORY WRITE 812 08:01:5243 0 EOF". */
  static boolean isListed(List<String> locks, long device, long inode) {
    long major = (device >> 8) & 0xFFF;
    long minor = (device & 0xFF) | ((device >> 12) & 0xFFF00);
    // On btrfs and overlayfs, stat and this list give different numbers, but both have the major 0.
    String file = major == 0 ? "00:\\w+:" : "%02x:%02x:".formatted(major, minor);
    Pattern held = Pattern.compile(" WRITE +\\S+ " + file + inode + " ");
    return locks.stream().anyMatch(held.asPredicate());
  }
}
