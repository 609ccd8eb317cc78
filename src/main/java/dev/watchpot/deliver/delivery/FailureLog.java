package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofMinutes;
import static java.util.concurrent.TimeUnit.DAYS;

import dev.watchpot.api.Event;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Strftime;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.ListenerProgress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What has gone wrong with one listener. It logs and counts that, and words it for the status. */
final class FailureLog {
  private static final Logger LOG = LoggerFactory.getLogger(FailureLog.class);
  private static final int MAX_REASONS_LOGGED = 10;
  private static final Duration LONG_RATE_LIMIT = ofMinutes(2);

  private final String listener;
  private final Timekeeper time;
  private final Set<String> logged = new HashSet<>();
  private ListenerProgress.Failures recent;
  private @Nullable String lastError;
  private long failuresInARow;
  private long failures;
  private long lost;

  FailureLog(String listener, ListenerProgress.Failures saved, Timekeeper time) {
    this.listener = listener;
    this.time = time;
    recent = saved;
    lastError = error().orElse(null);
  }

  /** Returns why the listener is failing, unless it has worked since. */
  Optional<String> error() {
    return Optional.of(recent.error()).filter(error -> !error.isEmpty());
  }

  ListenerProgress.Failures toSave() {
    return recent;
  }

  Courier.Status status(long backlog, ListenerState state) {
    return new Courier.Status(listener, backlog, failures, lost, lastError, state);
  }

  void failed(String why) {
    failures++;
    failuresInARow++;
    lastError = why;
    setError(why);
  }

  /**
   * Each reason is logged once in a spell of failures. Its long numbers, such as ids, do not count.
   */
  void willRetry() {
    if (logged.size() < MAX_REASONS_LOGGED
        && logged.add(recent.error().replaceAll("[\\w-]*\\d[\\w-]{3,}", ""))) {
      LOG.warn(
          "listener {} {}, and will be tried again: {}",
          listener,
          logged.size() == 1 ? "is failing" : "now fails for another reason",
          lastError);
    }
  }

  void setAside(Event first, int count) {
    LOG.warn(
        "listener {} works for other events, so {} {} set aside and will be retried separately",
        listener,
        describe(first, count),
        count == 1 ? "is" : "are");
  }

  void works() {
    if (error().isPresent()) {
      LOG.info(
          "listener {} works again{}",
          listener,
          failuresInARow == 0 ? "" : ", after " + Words.count(failuresInARow, "failed attempt"));
      failuresInARow = 0;
      logged.clear();
      setError("");
    }
  }

  void gaveUp(Event first, int count) {
    LOG.error("listener {} gave up on {}: {}", listener, describe(first, count), lastError);
    count(count, String.valueOf(lastError));
  }

  void lost(Backlog.Loss loss) {
    if (loss.events() > 0) {
      LOG.error(
          "listener {} lost {}: {}", listener, Words.count(loss.events(), "event"), loss.reason());
      count(loss.events(), loss.reason());
    }
  }

  /** Counts events that the listener will never get. */
  void count(long events, String reason) {
    lost += events;
    long now = time.now().toEpochMilli();
    long earlier = now - recent.lastLossMillis() < DAYS.toMillis(1) ? recent.lost() : 0;
    recent = new ListenerProgress.Failures(recent.error(), earlier + events, now, reason);
  }

  List<Trouble> troubles(ListenerState state, long backlog, int setAside) {
    String start = "listener " + listener;
    List<Trouble> all = new ArrayList<>();
    if (state instanceof ListenerState.Stuck stuck) {
      all.add(
          Trouble.problem(
              start + " is stuck: it " + stuck.error(),
              "restart Watchpot; if it is a plugin, it must return when it is interrupted"));
    } else if (state instanceof ListenerState.Failing failing) {
      all.add(
          Trouble.problem(
              start
                  + " is failing"
                  + (setAside == 0 ? "" : ", with " + Words.count(setAside, "event") + " set aside")
                  + ": "
                  + failing.error(),
              backlog > 0
                  ? "fix that; its events wait, and are retried"
                  : "fix that; the problem ends when the listener has handled its next event"));
    } else if (state instanceof ListenerState.Waiting waiting
        && waiting.cause() == ListenerState.Cause.RATE_LIMIT
        && waiting.until().isAfter(time.now().plus(LONG_RATE_LIMIT))) {
      all.add(
          Trouble.note(
              start
                  + " was asked by its server to wait until "
                  + new Strftime("%F %T").local(waiting.until()),
              "to send less often, raise its at-most-every"));
    }
    if (recent.lost() > 0) {
      all.add(
          Trouble.note(
                  start
                      + " will never get "
                      + Words.count(recent.lost(), "event")
                      + ": "
                      + recent.lossReason(),
                  "the log has an error about them; this note ends a day after the last one")
              .forADayFrom(Instant.ofEpochMilli(recent.lastLossMillis())));
    }
    return all;
  }

  private void setError(String error) {
    recent =
        new ListenerProgress.Failures(
            error, recent.lost(), recent.lastLossMillis(), recent.lossReason());
  }

  private static String describe(Event first, int count) {
    return Words.of(first.type())
        + " "
        + Names.of(first.path())
        + " (id "
        + first.id()
        + ")"
        + (count == 1 ? "" : " and the next " + Words.count(count - 1, "event"));
  }
}
