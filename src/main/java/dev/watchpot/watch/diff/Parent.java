package dev.watchpot.watch.diff;

import dev.watchpot.watch.snapshot.Entry;
import org.jspecify.annotations.Nullable;

/**
 * The folder that holds an entry, as far as moves need to know it.
 *
 * @param subvolume the number of its subvolume, out of which nothing can move
 * @param via the last followed link or mount point above, by which one file can have two paths
 */
record Parent(long inode, long birth, String subvolume, String via) {
  static final Parent TOP = new Parent(0, 0, "", "");

  /**
   * Returns the parent of what lies in {@code folder}. If its subvolume was not read, that of the
   * other snapshot is taken.
   */
  Parent below(String path, Entry folder, @Nullable Entry otherSide) {
    String number =
        folder.value() != null || otherSide == null ? folder.value() : otherSide.value();
    return new Parent(
        folder.meta().inode(),
        folder.meta().birth(),
        number != null ? number : folder.target() == null ? subvolume : "",
        folder.target() == null ? via : path);
  }

  boolean isSameFolder(Parent other) {
    return inode == other.inode && birth == other.birth;
  }
}
