package dev.watchpot.watch.fs;

import static java.time.Duration.ofMillis;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.watch.snapshot.Metadata;
import java.time.Duration;
import java.time.Instant;

/**
 * How long the timestamps that a sweep found new can still be handed out again. A second write in
 * the same tick changes no stat data, so a sweep reports nothing until that tick is over: then the
 * event follows both writes, and any later one gets a later stamp.
 */
public final class RecentStamps {
  /** The kernel stamps files from a clock that lags behind the real one by up to this. */
  public static final long LAG_MILLIS = 10;

  private static final long JIFFY_MILLIS = LAG_MILLIS + 2;

  /** Windows servers move theirs every 16 ms. */
  private static final long SHARE_MILLIS = 20;

  @GuardedBy("this")
  private long longestTick;

  @GuardedBy("this")
  private long until = Long.MIN_VALUE;

  public synchronized void note(Metadata meta, Traits traits) {
    boolean remote = traits.has(Trait.REMOTE);
    long tick = remote ? SHARE_MILLIS : JIFFY_MILLIS;
    if (meta.mtimeNanos() == 0 && meta.ctimeNanos() % 10_000_000 == 0) {
      tick += traits.has(Trait.EVEN_SECONDS) && meta.mtime() % 2 == 0 ? 2_000 : 1_000;
    }
    long stamp = Math.max(meta.ctimeMillis(), meta.mtimeMillis());
    // A share's clock is unknown. All that is sure is that the tick began before we saw its stamp.
    until = remote ? Long.MAX_VALUE : Math.max(until, stamp + tick);
    longestTick = Math.max(longestTick, tick);
  }

  public synchronized Duration left(Instant now) {
    return ofMillis(
        until <= now.toEpochMilli() ? 0 : Math.min(longestTick, until - now.toEpochMilli()));
  }
}
