package dev.watchpot.watch.diff;

import static java.util.Objects.requireNonNullElseGet;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import org.jspecify.annotations.Nullable;

/** One snapshot's view of a folder. */
record Side(String path, Folder folder, Parent parent) {
  static Side top(Folder tree) {
    return new Side(Pathnames.TOP, tree, Parent.TOP);
  }

  Side below(String path, @Nullable Entry entry, @Nullable Entry otherSide) {
    return entry == null
        ? new Side(path, folder.emptied(), parent)
        : new Side(
            path,
            requireNonNullElseGet(entry.child(), folder::emptied),
            parent.below(path, entry, otherSide));
  }

  Located at(int index) {
    return new Located(this, index);
  }
}
