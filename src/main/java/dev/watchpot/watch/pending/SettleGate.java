package dev.watchpot.watch.pending;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Durations;
import dev.watchpot.schedule.Timekeeper;
import java.time.Duration;
import java.util.List;

/**
 * Holds a change until its path has been still for {@code settle}, or {@code settle-max} is over.
 */
public final class SettleGate implements Gate {
  private static final long MIN_NANOS_AFTER_TORN_READ = MILLISECONDS.toNanos(50);

  private final Timekeeper time;
  private final long settle;
  private final long settleMax;

  public SettleGate(Watch watch, Timekeeper time) {
    this.time = time;
    settle =
        Durations.nanos(
            Durations.max(
                watch.settle(), watch.waitForClose() ? OpenFileGate.MIN_STILLNESS : Duration.ZERO));
    settleMax = Durations.nanos(watch.settleMax());
  }

  @Override
  public void check(Batch batch) {
    for (PendingChange change :
        batch.pending().isEmpty() ? List.<PendingChange>of() : batch.changes()) {
      if (batch.pending().isStillWaiting(change.state()) && batch.mayWait(change)) {
        batch.hold(change, change.state());
      }
    }
  }

  long nanos() {
    return settle;
  }

  /** Starts the wait anew, since the path has changed. */
  PendingState restart(PendingState state, long now) {
    PendingState next = state.waitFor(WaitReason.CHANGING, endOfWait(state, now, settle));
    // Once it is overdue, its torn reads must add up, or it would never be reported.
    return isOverdue(state) ? next : next.withTornReads(0);
  }

  /** Starts the wait anew, since the file has changed while it was read. */
  public PendingState afterTornRead(PendingState state) {
    long now = time.nanoTime();
    long wait = Math.max(MIN_NANOS_AFTER_TORN_READ, endOfWait(state, now, settle) - now);
    return state.waitFor(WaitReason.CHANGING, now + wait).withTornReads(state.tornReads() + 1);
  }

  /** Returns the end of a wait that starts now, unless {@code settle-max} ends it sooner. */
  private long endOfWait(PendingState state, long now, long nanos) {
    return now + Math.min(nanos, settleMax - (now - state.since()));
  }

  /** Returns the state of a file that has been found open. */
  PendingState whileOpen(PendingState state, long nanos) {
    return state.waitFor(WaitReason.OPEN, endOfWait(state, time.nanoTime(), nanos));
  }

  boolean isOverdue(PendingState state) {
    return time.nanoTime() - state.since() >= settleMax;
  }
}
