package dev.watchpot.scan;

import static java.time.Duration.ofMillis;

import dev.watchpot.linux.Mounts;
import java.time.Duration;
import java.time.Instant;

/**
 * How long the timestamps that a sweep found new can still be handed out again. A second write in
 * the same tick changes no stat data, so a sweep reports nothing until that tick is over: then the
 * event follows both writes, and any later one gets a later stamp.
 */
final class Freshness {
  /** The kernel stamps files from a clock that moves every 10 ms at the slowest. */
  private static final long JIFFY_MILLIS = 12;

  /** Windows servers move theirs every 16 ms. */
  private static final long SHARE_MILLIS = 20;

  private long longestTick;
  private long until = Long.MIN_VALUE;

  synchronized void note(Meta meta, Mounts.Nature nature) {
    long tick = nature.isRemote() ? SHARE_MILLIS : JIFFY_MILLIS;
    if (meta.mtimeNanos == 0 && meta.ctimeNanos % 10_000_000 == 0) {
      // FAT counts in even seconds, and a share may have FAT behind it.
      tick += nature == Mounts.Nature.LOCAL || meta.mtime % 2 != 0 ? 1_000 : 2_000;
    }
    long stamp = Math.max(millis(meta.ctime, meta.ctimeNanos), millis(meta.mtime, meta.mtimeNanos));
    // A share's clock is unknown. All that is sure is that the tick began before we saw its stamp.
    until = nature.isRemote() ? Long.MAX_VALUE : Math.max(until, stamp + tick);
    longestTick = Math.max(longestTick, tick);
  }

  synchronized Duration left(Instant now) {
    return ofMillis(
        until <= now.toEpochMilli() ? 0 : Math.min(longestTick, until - now.toEpochMilli()));
  }

  static long millis(long seconds, int nanos) {
    long limit = Long.MAX_VALUE / 2_000;
    return Math.max(-limit, Math.min(limit, seconds)) * 1_000 + nanos / 1_000_000;
  }
}
