package dev.watchpot.watch.pending;

import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.fs.Fault;
import dev.watchpot.watch.snapshot.Folder;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * What one look at the disk has found.
 *
 * @param faults the paths that could not be looked at
 * @param origin when the changes that it finds were made
 * @param labels gives the windows of planned work that a change lies in. It is empty while there is
 *     no window.
 */
public record Look(
    Folder tree,
    Map<String, Fault> faults,
    PendingState.Origin origin,
    Optional<Function<Change, List<PendingState.Label>>> labels) {}
