package dev.watchpot.watch.pending;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Trees;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/**
 * All that a watch needs to go on from where it was. A reload hands it to the watch's successor,
 * and the saved state hands it to the next start.
 *
 * @param tree the snapshot that the events so far lead to
 * @param unreadable the reasons, by path
 * @param quietSince the last change, or else the first start
 * @param alerted whether the watch has raised its alarm since then
 * @param windows the windows of planned work that cover whatever changes next, while they stay open
 */
public record Checkpoint(
    Folder tree,
    Unreported unreported,
    Map<String, String> unreadable,
    Instant quietSince,
    boolean alerted,
    Set<Long> windows) {
  public Checkpoint {
    // With nothing held, the latest look adds nothing, and must not be saved beside the tree.
    unreported = unreported.states().isEmpty() ? Unreported.none(tree) : unreported;
  }

  public Checkpoint(
      Folder tree, Map<String, String> unreadable, Instant quietSince, boolean alerted) {
    this(tree, Unreported.none(tree), unreadable, quietSince, alerted, Set.of());
  }

  /**
   * Returns the part that is worth a write to the disk. A change that is only settling is left out,
   * since the next start finds it again. While a window is open, it stays in, or the next start
   * would take it for planned.
   */
  public Checkpoint forSaving() {
    return windows.isEmpty() && !unreported.isIrreplaceable()
        ? new Checkpoint(tree, unreadable, quietSince, alerted)
        : this;
  }

  /** Returns it knowing nothing of a path, or of anything below it. */
  public Checkpoint without(String path) {
    Map<String, String> stillUnreadable = new HashMap<>(unreadable);
    stillUnreadable.keySet().removeIf(known -> Pathnames.within(known, path));
    return new Checkpoint(
        Trees.forget(tree, path),
        unreported.without(path),
        stillUnreadable,
        quietSince,
        alerted,
        windows);
  }
}
