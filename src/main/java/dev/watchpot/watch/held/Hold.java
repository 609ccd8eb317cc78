package dev.watchpot.watch.held;

/**
 * One path that has changed, and whose event is still to come. Its times are on the monotonic
 * clock.
 *
 * @param since when it was first held, from which {@code settle-max} counts
 * @param changedAt when it last changed in a way that puts an alarm off
 * @param until when it is looked at again, if its reason {@linkplain WaitReason#isTimed is timed}
 * @param tornReads how often it has changed while it was read
 * @param fromBeforeStart whether the first sweep found it changed, and it has been still since
 */
record Hold(
    WaitReason reason,
    long since,
    long changedAt,
    long until,
    int tornReads,
    boolean fromBeforeStart) {
  Hold because(WaitReason other) {
    return because(other, until);
  }

  Hold because(WaitReason other, long next) {
    return new Hold(other, since, changedAt, next, tornReads, fromBeforeStart);
  }

  boolean isDue(long now) {
    return reason.isTimed() && now - until >= 0;
  }
}
