package dev.watchpot.watch.content;

import static java.util.Objects.requireNonNull;

import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Metadata;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What was read of the entries that have left their paths, since they may turn up elsewhere. */
final class RemovedFiles {
  /** What an entry keeps when it is renamed. */
  private record Identity(long inode, long birth) {
    Identity(Metadata meta) {
      this(meta.inode(), meta.has(Metadata.UNSTABLE_BIRTH) ? 0 : meta.birth());
    }
  }

  private final Map<Identity, Folder.Difference> gone = new HashMap<>();

  /** Notes an entry that is there before, and not after. */
  void add(Folder.Difference one) {
    Entry entry = requireNonNull(one.before());
    if (entry.content() != null && entry.meta().inode() != 0) {
      gone.put(new Identity(entry.meta()), one);
    }
  }

  /** Returns the version that a new entry had at another path, if any. */
  @Nullable Entry earlier(Metadata meta) {
    Folder.Difference one = gone.get(new Identity(meta));
    Entry entry = one == null ? null : one.before();
    if (entry == null
        || !(ReadPlanner.hasCopy(entry) || entry.meta().has(Metadata.UNSTABLE_INODE))) {
      return entry;
    }
    // Copies are stored by path, and an unstable inode may belong to another file now. So the file
    // is read again.
    return entry.withContent(ReadPlanner.UNREAD.with(entry.tail()));
  }
}
