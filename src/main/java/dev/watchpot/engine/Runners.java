package dev.watchpot.engine;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Durations;
import dev.watchpot.watch.planned.Window;
import dev.watchpot.watch.scope.Scope;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What is done to many runners at once, so that they share one deadline. */
final class Runners {
  private static final Logger LOG = LoggerFactory.getLogger(Runners.class);
  private static final Duration LAST_SWEEP = ofSeconds(10);
  private static final Duration SWEEP = ofSeconds(20);

  /** After a large upgrade, a sweep has to hash thousands of files. */
  private static final Duration SLOW_SWEEP = ofMinutes(2);

  /** What a monitor gets to finish publishing. */
  private static final Duration GRACE = ofSeconds(3);

  private Runners() {}

  /** Lets each watch sweep once more, if the reload takes paths from it. */
  static void sweepLast(Collection<Runner> outdated, Map<Watch, Scope> scopes)
      throws InterruptedException {
    Map<String, Scope> next = new HashMap<>();
    scopes.forEach((watch, scope) -> next.put(watch.name(), scope));
    List<Runner> leaving =
        outdated.stream().filter(runner -> runner.sweepLast(next.get(runner.name()))).toList();
    long deadline = System.nanoTime() + LAST_SWEEP.toNanos();
    for (Runner runner : leaving) {
      if (!runner.awaitEnd(deadline)) {
        LOG.warn(
            "[{}] its last sweep took over {}, so its latest changes may go unreported",
            runner.name(),
            Durations.format(LAST_SWEEP));
      }
    }
  }

  /** Has the watches near these windows sweep. Returns the names of those that are too slow. */
  static List<String> sweepForWindowChange(Collection<Runner> runners, List<Window> windows)
      throws InterruptedException {
    return sweep(
        runners.stream()
            .filter(
                runner ->
                    windows.stream().anyMatch(window -> window.isNear(runner.scope().bases())))
            .toList(),
        SWEEP);
  }

  /**
   * Waits until the watches have reported what has changed so far. A file that never settles is not
   * waited for.
   */
  static void awaitReports(List<Runner> runners) throws InterruptedException {
    sweep(runners, SLOW_SWEEP);
    for (Runner runner : runners) {
      long deadline =
          System.nanoTime()
              + Durations.nanos(Durations.min(runner.watch().settle(), SLOW_SWEEP))
              + GRACE.toNanos();
      while (!runner.report().held().isEmpty() && deadline - System.nanoTime() > 0) {
        Thread.sleep(100);
      }
    }
    // A change stops being held a moment before its event is published. One more sweep comes after
    // that.
    sweep(runners, SLOW_SWEEP);
  }

  /** Has the watches sweep. Returns the names of those that take longer than {@code timeout}. */
  static List<String> sweep(Collection<Runner> runners, Duration timeout)
      throws InterruptedException {
    Map<String, CountDownLatch> sweeps = new LinkedHashMap<>();
    runners.forEach(runner -> sweeps.put(runner.name(), runner.sweepNow()));
    long deadline = System.nanoTime() + Durations.nanos(timeout);
    List<String> late = new ArrayList<>();
    for (Map.Entry<String, CountDownLatch> sweep : sweeps.entrySet()) {
      if (!sweep.getValue().await(deadline - System.nanoTime(), NANOSECONDS)) {
        late.add(sweep.getKey());
      }
    }
    return late;
  }

  static void retire(Collection<Runner> runners) throws InterruptedException {
    runners.forEach(Runner::interrupt);
    long deadline = System.nanoTime() + GRACE.toNanos();
    for (Runner runner : runners) {
      runner.retire(deadline);
    }
  }
}
