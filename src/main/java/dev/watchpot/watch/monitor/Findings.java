package dev.watchpot.watch.monitor;

import dev.watchpot.watch.pending.PendingChange;
import java.util.List;

/**
 * What one sweep has found.
 *
 * @param began on the monotonic clock
 * @param changes those that have passed all gates
 */
record Findings(Extent extent, long began, List<PendingChange> changes) {}
