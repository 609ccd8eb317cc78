package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;

import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.linux.Errno;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.Cursor;
import dev.watchpot.state.EventBatch;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decides which events each attempt takes, and what follows it. This is the only place where an
 * event leaves a backlog: as delivered, as skipped, or after an error that counts it.
 *
 * <p>When the oldest events keep failing, a later one is tried as a probe. If that succeeds and
 * they fail once more, the fault is theirs, and they no longer hold up the others.
 */
final class Retries {
  private static final Logger LOG = LoggerFactory.getLogger(Retries.class);
  private static final Duration FIRST_PAUSE = ofMillis(500);
  private static final Duration MAX_PAUSE = ofMinutes(1);
  private static final Duration LONGEST_REQUEST = ofHours(1);
  private static final Duration PROBE_AFTER = ofMinutes(10);
  private static final Duration LONGEST_PACING = ofMinutes(10);
  private static final int MAX_REASONS_TOLD = 10;
  private static final int PROBED_EVENTS = 8;
  private static final int PROBE_AFTER_FAILURES = 10;
  private static final int PROBES_BEFORE_GIVING_UP = 2;
  private static final Duration SHORTEST_PAUSE = ofMillis(10);
  private static final int NO_BATCH = 0;
  private static final int UNLIMITED = Integer.MAX_VALUE;
  private static final Verdict AT_ONCE = new Verdict(0, Duration.ZERO, Duration.ZERO);

  /**
   * How many events have left the backlog, the pause to make, and the part of it that was asked
   * for.
   */
  record Verdict(int ended, Duration pause, Duration requested) {}

  /** How far the search for the cause of the failures has come. */
  private sealed interface Search {}

  /** The oldest events go first. */
  private record InOrder() implements Search {}

  /** The next attempt takes the event at this position alone. */
  private record Probing(int position) implements Search {}

  /** A probe has succeeded, so the oldest {@code events} are given up if they fail again. */
  private record Suspecting(int events, boolean secondIsDelivered) implements Search {}

  private final Backlog backlog;
  private final FailureClock ages;
  private final Random jitter;
  private final AtomicLong failures = new AtomicLong();
  private final AtomicLong givenUp = new AtomicLong();
  private volatile @Nullable String lastError;
  private volatile int streak;

  /** The size of the batch that is being tried again, so that a retry is the same message. */
  private int batch;

  private int largestBatch = UNLIMITED;

  private Search search = new InOrder();
  private int probes;
  private final Set<String> told = new HashSet<>();

  /**
   * How often, and since when, the receiver has asked for a slower pace with no success between.
   */
  private int slowDowns;

  private long slowedSince;

  Retries(Backlog backlog, Timekeeper time) {
    this.backlog = backlog;
    ages = new FailureClock(backlog.size(), backlog.attempts(), time);
    batch = backlog.attempts().batch();
    jitter = new Random(time.nanoTime());
  }

  long failures() {
    return failures.get();
  }

  long givenUp() {
    return givenUp.get();
  }

  boolean isFailing() {
    return streak > 0;
  }

  @Nullable String lastError() {
    return lastError;
  }

  /** Returns how many of the events are for this listener. */
  long offer(EventBatch events, Route route) {
    synchronized (ages) {
      long added = backlog.offer(events);
      ages.add(added, route.giveUpAfter());
      return added;
    }
  }

  List<Event> next(Route route, long most) {
    if (search instanceof Probing probe) {
      List<Event> events = backlog.peek(probe.position() + 1);
      return events.subList(Math.max(0, events.size() - 1), events.size());
    }
    return backlog.peek(
        Math.min((int) Math.min(most, route.limit()), batch == NO_BATCH ? largestBatch : batch));
  }

  Verdict succeeded(Route route, int count) {
    slowDowns = 0;
    if (search instanceof Probing probe) {
      search = new Suspecting(batch, probe.position() == 1);
      return AT_ONCE;
    }
    if (streak > 0) {
      LOG.info(
          "listener {} works again, after {}", route.name(), Words.count(streak, "failed attempt"));
    }
    streak = 0;
    probes = 0;
    told.clear();
    ages.stop();
    return remove(count, Duration.ZERO);
  }

  /** Events that the filter has passed over say nothing about the listener. */
  Verdict skipped(int count) {
    if (search instanceof Probing) {
      search = new InOrder();
      return new Verdict(0, backoff(streak), Duration.ZERO);
    }
    return remove(count, Duration.ZERO);
  }

  Verdict failed(Route route, int count, DeliveryException failure, long began) {
    Duration requested = Durations.min(failure.pause().orElse(Duration.ZERO), LONGEST_REQUEST);
    if (failure.isRateLimited() && isOnlyPacing(began)) {
      keepForRetry(count);
      note();
      return new Verdict(0, requested.isZero() ? backoff(slowDowns) : requested, requested);
    }
    boolean inOrder = !(search instanceof Probing);
    boolean ownFault =
        inOrder && (failure.isTooLarge() || (search instanceof Suspecting && requested.isZero()));
    if (ownFault && count > 1) {
      batch = NO_BATCH;
      largestBatch = (count + 1) / 2;
      return AT_ONCE;
    }
    failures.incrementAndGet();
    int inARow = streak + 1;
    lastError = explain(failure);
    streak = inARow;
    if (ownFault || (inOrder && (failure.pause().isEmpty() || route.giveUpAfter().isZero()))) {
      complain(route, count);
      largestBatch = UNLIMITED;
      int delivered = search instanceof Suspecting first && first.secondIsDelivered() ? 1 : 0;
      search = new InOrder();
      ages.stop();
      return remove(count + delivered, requested);
    }
    ages.start(began);
    return retry(route, count, requested);
  }

  /** After a probe, the oldest events are next again. */
  private void keepForRetry(int count) {
    if (search instanceof Probing) {
      search = new InOrder();
    } else {
      batch = count;
    }
  }

  private boolean isOnlyPacing(long now) {
    slowedSince = slowDowns++ == 0 ? now : slowedSince;
    return now - slowedSince < LONGEST_PACING.toNanos();
  }

  /**
   * Each reason is told once in a spell of failures. Its long numbers, such as ids, do not count.
   */
  private void tellOfFailure(Route route) {

    if (told.size() < MAX_REASONS_TOLD
        && told.add(String.valueOf(lastError).replaceAll("[\\w-]*\\d[\\w-]{3,}", ""))) {
      LOG.warn(
          "listener {} {}, and will be tried again: {}",
          route.name(),
          told.size() == 1 ? "is failing" : "now fails for another reason",
          lastError);
    }
  }

  private Verdict retry(Route route, int count, Duration requested) {
    boolean wasProbe = search instanceof Probing;
    keepForRetry(count);
    Duration age = ofMillis(note().millis());
    boolean mayProbe =
        requested.isZero()
            && !route.takesAllAsOne()
            && backlog.size() > 1
            && !route.giveUpAfter().equals(Watch.NEVER);
    int expired = expired(route);
    // Before events are given up untried, two of them get a try.
    if (mayProbe
        && (expired > 0
            ? !wasProbe || probes < PROBES_BEFORE_GIVING_UP
            : !wasProbe && streak > PROBE_AFTER_FAILURES && age.compareTo(PROBE_AFTER) >= 0)) {
      search =
          new Probing((int) Math.min(backlog.size() - 1, (long) batch + probes++ % PROBED_EVENTS));
      return AT_ONCE;
    } else if (expired > 0) {
      complain(route, expired);
      probes = 0;
      return remove(expired, requested);
    }
    tellOfFailure(route);
    Duration left = Durations.max(SHORTEST_PAUSE, route.giveUpAfter().minus(age));
    return new Verdict(
        0, Durations.max(requested, Durations.min(backoff(streak), left)), requested);
  }

  private int expired(Route route) {
    synchronized (ages) {
      return (int) Math.min(Integer.MAX_VALUE, ages.olderThan(route.giveUpAfter(), backlog.size()));
    }
  }

  /** The error comes before the removal, so that a kill between the two hides nothing. */
  private void complain(Route route, int count) {
    Event first = backlog.peek(1).get(0);
    givenUp.addAndGet(count);
    LOG.error(
        "listener {} gave up on {} {} (id {}){}: {}",
        route.name(),
        Words.of(first.type()),
        Names.of(first.path()),
        first.id(),
        count == 1 ? "" : " and the next " + Words.count(count - 1, "event"),
        lastError);
  }

  private Verdict remove(int count, Duration requested) {
    backlog.remove(count);
    batch = NO_BATCH;
    search =
        search instanceof Suspecting oldest && oldest.events() > count
            ? new Suspecting(oldest.events() - count, false)
            : new InOrder();
    if (backlog.size() == 0) {
      largestBatch = UNLIMITED;
      ages.stop();
    }
    note();
    return new Verdict(count, requested, requested);
  }

  private Cursor.Attempts note() {
    synchronized (ages) {
      Cursor.Attempts attempts = ages.oldest(backlog.size(), batch);
      backlog.note(attempts);
      return attempts;
    }
  }

  private static String explain(DeliveryException failure) {
    String why = Words.why(failure);
    return Errno.READ_ONLY.is(failure)
        ? why
            + "; the service may write only where a drop-in sets ReadWritePaths, as the manual's service.md shows"
        : why;
  }

  /** The jitter keeps many hosts from returning to one server in step. */
  private Duration backoff(int inARow) {
    long most = Math.min(FIRST_PAUSE.toMillis() << Math.min(inARow - 1, 20), MAX_PAUSE.toMillis());
    return ofMillis(jitter.nextLong(most / 2, most + 1));
  }
}
