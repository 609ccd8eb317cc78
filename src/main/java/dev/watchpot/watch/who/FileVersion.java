package dev.watchpot.watch.who;

import dev.watchpot.base.linux.Descriptor;
import dev.watchpot.base.linux.Errno;
import dev.watchpot.base.linux.Statx;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.snapshot.Metadata;
import java.io.IOException;

/**
 * One version of a file. A notice has no time, so the version that it leaves behind tells which
 * event it belongs to.
 */
record FileVersion(long inode, long hash) {
  static final FileVersion GONE = new FileVersion(0, 0);
  static final FileVersion UNKNOWN = new FileVersion(0, 1);

  static FileVersion of(Metadata meta) {
    return meta.is(Metadata.FOLDER)
        ? of(meta.inode(), meta.mode(), meta.uid(), meta.gid())
        : of(meta.inode(), meta.size(), meta.ctime(), meta.ctimeNanos());
  }

  /** A folder's ctime would not do, since it moves with each new entry. */
  static FileVersion read(String path) {
    byte[] name = Names.encode(Pathnames.name(path));
    try (Descriptor folder = Descriptor.of(Pathnames.parent(path))) {
      Statx now =
          folder.stat(
              Statx.begin().add(name, 0, name.length).end(), Statx.NO_FOLLOW | Statx.NO_AUTOMOUNT);
      return (now.mode() & Metadata.TYPE) == Metadata.FOLDER
          ? of(now.inode(), now.mode(), now.uid(), now.gid())
          : of(now.inode(), now.size(), now.ctime(), now.ctimeNanos());
    } catch (IOException e) {
      return Errno.NO_SUCH_FILE.is(e) ? GONE : UNKNOWN;
    }
  }

  private static FileVersion of(long inode, long first, long second, long third) {
    final long mixer = 0x9E3779B97F4A7C15L;
    return new FileVersion(inode, (first * mixer + second) * mixer + third);
  }

  boolean isSameAs(FileVersion other) {
    return equals(other) && !equals(UNKNOWN);
  }

  boolean isOfOtherFileThan(FileVersion other) {
    return inode != 0 && other.inode != 0 && inode != other.inode;
  }
}
