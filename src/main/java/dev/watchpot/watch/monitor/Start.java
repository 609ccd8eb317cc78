package dev.watchpot.watch.monitor;

import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.pending.PendingState.Origin;
import dev.watchpot.watch.snapshot.Copies;
import dev.watchpot.watch.workers.WorkerPool;
import org.jspecify.annotations.Nullable;

/**
 * What a monitor starts from.
 *
 * @param checkpoint where the watch was, unless this is its first start
 * @param afterDowntime whether the checkpoint is from an earlier run, rather than from a reload
 * @param workers the watch's threads, of which some may still hang from before a reload
 * @param quietSinceNanos after a reload, the time of the last change on the monotonic clock
 * @param downtime how the last run ended, until {@code watching} has said so
 */
public record Start(
    @Nullable Checkpoint checkpoint,
    boolean afterDowntime,
    Copies copies,
    WorkerPool workers,
    @Nullable Long quietSinceNanos,
    @Nullable Downtime downtime) {
  /** Returns it with what is left of the checkpoint. */
  public Start afterForgetting(@Nullable Checkpoint rest) {
    return new Start(rest, false, copies, workers, quietSinceNanos, downtime);
  }

  /** Returns when the changes were made that the first sweep finds. */
  Origin origin() {
    return checkpoint == null ? Origin.EXISTING : afterDowntime ? Origin.OFFLINE : Origin.LIVE;
  }
}
