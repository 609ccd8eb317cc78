package dev.watchpot.delivery;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofMinutes;

import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.text.Durations;
import dev.watchpot.text.Names;
import dev.watchpot.text.Words;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides what follows a failed attempt, and logs a spell of failures once at each end. */
final class Retries {
  private static final Logger LOG = LoggerFactory.getLogger(Retries.class);
  private static final Duration FIRST_PAUSE = ofMillis(500);
  private static final Duration LONGEST_PAUSE = ofMinutes(1);
  private static final Duration LONGEST_REQUEST = ofHours(1);

  /** How many events are done with, the pause to make, and the part of it that was asked for. */
  record Verdict(int done, Duration pause, Duration requested) {}

  private final AtomicLong failures = new AtomicLong();
  private int streak;

  long failures() {
    return failures.get();
  }

  void succeeded(Route route) {
    if (streak > 0) {
      LOG.info(
          "listener {} works again, after {}", route.name(), Words.count(streak, "failed attempt"));
    }
    streak = 0;
  }

  Verdict failed(Route route, List<Event> events, DeliveryException failure, Instant now) {
    failures.incrementAndGet();
    streak++;
    Duration requested = Durations.min(failure.pause().orElse(Duration.ZERO), LONGEST_REQUEST);
    int expired = failure.pause().isEmpty() ? events.size() : 0;
    while (expired < events.size()
        && left(route, events.get(expired), now).compareTo(Duration.ZERO) <= 0) {
      expired++;
    }
    if (expired > 0) {
      Event first = events.get(0);
      LOG.error(
          "listener {} gave up on {} {} (id {}){}: {}",
          route.name(),
          Words.of(first.type()),
          Names.of(first.path()),
          first.id(),
          expired == 1 ? "" : " and the next " + Words.count(expired - 1, "event"),
          explain(failure));
      return new Verdict(expired, requested, requested);
    }
    if (streak == 1) {
      LOG.warn(
          "listener {} is failing, and will be tried again: {}", route.name(), explain(failure));
    }
    return new Verdict(
        0,
        Durations.max(requested, Durations.min(backoff(), left(route, events.get(0), now))),
        requested);
  }

  private static String explain(DeliveryException failure) {
    String why = Words.why(failure);
    return why.toLowerCase(Locale.ROOT).contains("read-only file system")
        ? why
            + "; the service may write only where a drop-in sets ReadWritePaths, as the manual's service.md shows"
        : why;
  }

  /** The jitter keeps many hosts from returning to one server in step. */
  private Duration backoff() {
    long most =
        Math.min(FIRST_PAUSE.toMillis() << Math.min(streak - 1, 20), LONGEST_PAUSE.toMillis());
    return ofMillis(ThreadLocalRandom.current().nextLong(most / 2, most + 1));
  }

  private static Duration left(Route route, Event event, Instant now) {
    return route
        .giveUpAfter()
        .minus(Durations.max(Duration.ZERO, Duration.between(event.time(), now)));
  }
}
