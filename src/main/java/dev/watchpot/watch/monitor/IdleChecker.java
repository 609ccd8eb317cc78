package dev.watchpot.watch.monitor;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Step;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.watch.scan.IdleCheck;
import java.io.IOException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Replaces the sweeps of small watches while nothing changes. To wake a thread costs far more than
 * to stat a file, so one thread checks them all, and wakes only those that have a change.
 */
public final class IdleChecker {

  private static final long TIMEOUT_NANOS = MILLISECONDS.toNanos(500);

  /** The time for which the checker has taken over one watch. */
  static final class Takeover {
    private final Group group;
    private final IdleCheck check;
    private final AtomicLong passes;
    private final Runnable wake;

    private Takeover(Group group, IdleCheck check, AtomicLong passes, Runnable wake) {
      this.group = group;
      this.check = check;
      this.passes = passes;
      this.wake = wake;
    }

    boolean goesOn() {
      return group.takeovers.contains(this);
    }

    void end() {
      group.takeovers.remove(this);
    }
  }

  private final Scheduler timers;
  private final Executor threads;
  private final Timekeeper time;

  @GuardedBy("this")
  private final Map<Duration, Group> groups = new HashMap<>();

  public IdleChecker(Scheduler timers, Executor threads, Timekeeper time) {
    this.threads = threads;
    this.time = time;
    this.timers = timers;
  }

  /** Takes a watch over, unless a check is hanging. It runs {@code wake} when it gives it back. */
  synchronized Optional<Takeover> takeOver(
      Duration interval, IdleCheck check, AtomicLong passes, Runnable wake) {
    Group group = groups.get(interval);
    if (group == null) {
      var added = new Group(interval);
      groups.put(interval, added);
      timers.every(interval, added, same -> tick(same) ? Step.again(same) : Step.done(same));
      group = added;
    }
    var takeover = new Takeover(group, check, passes, wake);
    return !group.isHanging() && group.takeovers.add(takeover)
        ? Optional.of(takeover)
        : Optional.empty();
  }

  private synchronized boolean tick(Group group) {
    if (group.isHanging()) {
      // Their own sweeps can tell which path hangs, and leave it out.
      group.takeovers.forEach(group::wake);
    } else if (group.takeovers.isEmpty() && !group.checking) {
      groups.remove(group.interval);
      return false;
    } else if (!group.checking) {
      group.began = time.nanoTime();
      group.checking = true;
      threads.execute(group::check);
    }
    return true;
  }

  /** The watches that have one interval. */
  private final class Group {
    final Duration interval;
    final Set<Takeover> takeovers = ConcurrentHashMap.newKeySet();
    volatile boolean checking;
    long began;

    Group(Duration interval) {
      this.interval = interval;
    }

    boolean isHanging() {
      return checking && time.nanoTime() - began > TIMEOUT_NANOS;
    }

    void check() {
      // A watch that joins later may have a newer snapshot than this round's answers, so it waits
      // for the next round.
      List<Takeover> all = List.copyOf(takeovers);
      try (var round = new IdleCheck.Round()) {
        for (Takeover takeover : all) {
          if (takeover.check.passes(round)) {
            takeover.passes.incrementAndGet();
          } else {
            wake(takeover);
          }
        }
      } catch (IOException e) {
        all.forEach(this::wake);
      } finally {
        checking = false;
      }
    }

    void wake(Takeover takeover) {
      if (takeovers.remove(takeover)) {
        takeover.wake.run();
      }
    }
  }
}
