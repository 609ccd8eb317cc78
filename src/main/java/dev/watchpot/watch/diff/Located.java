package dev.watchpot.watch.diff;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.snapshot.Entry;

/**
 * An entry at its path. It only points into a snapshot, which takes a tenth of the room of a copy.
 */
record Located(Side side, int index) {
  String path() {
    return Pathnames.child(side.path(), name());
  }

  Entry entry() {
    return side.folder().entry(index);
  }

  String name() {
    return side.folder().names().name(index);
  }

  Parent parent() {
    return side.parent();
  }

  long inode() {
    return side.folder().inode(index);
  }
}
