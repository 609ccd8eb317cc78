package dev.watchpot.deliver.delivery;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.watchpot.base.text.Durations;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.ListenerProgress;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * How long a backlog's events have waited for a listener that was failing. Downtime, the wall clock
 * and a listener that is merely slow age nothing.
 */
final class FailureClock {
  /** Events that come within this fraction of the limit share a mark, which bounds the marks. */
  private static final int STEPS = 256;

  /** The events up to the running number {@code through} came when the clock showed {@code at}. */
  private record Mark(long through, long at) {}

  private final Timekeeper time;
  private final Deque<Mark> marks = new ArrayDeque<>();
  private long added;
  private long clock;
  private long readAt;
  private boolean running;

  FailureClock(long backlog, ListenerProgress.Attempts before, Timekeeper time) {
    this.time = time;
    added = backlog;
    marks.add(new Mark(Math.min(before.events(), backlog), -MILLISECONDS.toNanos(before.millis())));
    marks.add(new Mark(backlog, 0));
  }

  void add(long count, Duration limit) {
    added += count;
    long now = now();
    Mark last = marks.peekLast();
    if (last != null && last.at() >= now) {
      marks.add(new Mark(added, marks.removeLast().at()));
    } else if (count > 0) {
      marks.add(new Mark(added, now + Durations.nanos(limit) / STEPS));
    }
  }

  /** Starts the clock, as of the start of the attempt that failed. */
  void start(long began) {
    readAt = running ? readAt : began;
    running = true;
  }

  void stop() {
    clock = now();
    running = false;
  }

  /** Returns how many of a backlog's oldest events have waited for {@code limit}. */
  long olderThan(Duration limit, long backlog) {
    long cutoff = now() - Durations.nanos(limit);
    long through =
        marks.stream().filter(mark -> mark.at() <= cutoff).mapToLong(Mark::through).max().orElse(0);
    return Math.max(0, through - (added - backlog));
  }

  /** Returns how many events are the oldest of a backlog, and their age. */
  ListenerProgress.Attempts oldest(long backlog, int batch) {
    while (!marks.isEmpty() && marks.element().through() <= added - backlog) {
      marks.remove();
    }
    Mark first = marks.peek();
    long millis = first == null ? 0 : NANOSECONDS.toMillis(now() - first.at());
    return first == null || millis <= 0
        ? new ListenerProgress.Attempts(0, 0, batch)
        : new ListenerProgress.Attempts(first.through() - (added - backlog), millis, batch);
  }

  private long now() {
    return clock + (running ? time.nanoTime() - readAt : 0);
  }
}
