package dev.watchpot.watch.pending;

import dev.watchpot.watch.snapshot.Folder;
import java.time.Instant;
import java.util.Map;
import java.util.Set;

/**
 * All that a watch needs to go on from where it was.
 *
 * @param tree the snapshot that the events so far lead to
 * @param unreadable the reasons, by path
 * @param quietSince the last change, or else the first start
 * @param alerted whether this quiet spell has had its alert
 * @param heldSince since when each restless path has been held back, for the next run with --once
 * @param windows the windows of planned work inside which every unreported change of theirs lies
 */
public record Checkpoint(
    Folder tree,
    Map<String, String> unreadable,
    Instant quietSince,
    boolean alerted,
    Map<String, Instant> heldSince,
    Set<Long> windows) {
  public Checkpoint(
      Folder tree, Map<String, String> unreadable, Instant quietSince, boolean alerted) {
    this(tree, unreadable, quietSince, alerted, Map.of(), Set.of());
  }

  public Checkpoint withHeldSince(Map<String, Instant> other) {
    return new Checkpoint(tree, unreadable, quietSince, alerted, other, windows);
  }
}
