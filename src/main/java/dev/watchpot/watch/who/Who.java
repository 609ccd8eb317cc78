package dev.watchpot.watch.who;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.text.Durations;
import java.io.Closeable;
import java.io.IOException;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Connects the watches that ask who made a change to the one feed of writes. Thread-safe. */
public final class Who implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(Who.class);
  private static final Duration TIMEOUT_FOR_NEW_PATHS = ofSeconds(2);
  private static final long RETRY_NANOS = SECONDS.toNanos(1);

  private final Map<String, ActionLog> actionLogs = new ConcurrentHashMap<>();
  private final Feed.Sink sink =
      new Feed.Sink() {
        @Override
        public void accept(Feed.Write write) {
          actionLogs.values().forEach(actionLog -> actionLog.add(write));
        }

        @Override
        public void lose() {
          actionLogs.values().forEach(ActionLog::lose);
        }
      };

  @GuardedBy("this")
  private @Nullable Feed feed;

  @GuardedBy("this")
  private Set<String> covered = Set.of();

  @GuardedBy("this")
  private long nextTry = System.nanoTime();

  @GuardedBy("this")
  private @Nullable WhoProblem problem;

  private final Health health;

  public Who(Health health) {
    this.health = health;
  }

  /** Returns a watch's log of actions, which outlives reloads. */
  public ActionLog actionLog(String watch) {
    return actionLogs.computeIfAbsent(watch, name -> new ActionLog(this::catchUp));
  }

  /** Drops the logs of all other watches, and closes the feed with the last one. */
  public synchronized void keep(Set<String> watches) {
    actionLogs.keySet().retainAll(watches);
    if (actionLogs.isEmpty()) {
      IOUtils.closeQuietly(feed);
      feed = null;
      problem = null;
      health.clear(Health.Area.WHO, "");
    }
  }

  /** Returns for each watch how many of its changes had writers that were not all seen. */
  public Map<String, Long> misses() {
    return actionLogs.entrySet().stream()
        .collect(toMap(Map.Entry::getKey, one -> one.getValue().misses()));
  }

  @Override
  public void close() {
    keep(Set.of());
  }

  /** Returns whether the logs have heard of every write so far. */
  private boolean catchUp(Duration timeout) throws InterruptedException {
    Feed current;
    boolean otherPaths;
    synchronized (this) {
      current = connected();
      if (current == null) {
        // The writes before the next connection will have no notices.
        sink.lose();
        return false;
      }
      Set<String> roots =
          actionLogs.values().stream()
              .flatMap(actionLog -> actionLog.roots().stream())
              .collect(toSet());
      otherPaths = !roots.equals(covered);
      if (otherPaths) {
        covered = roots;
        current.cover(roots);
      }
    }
    Duration wait = otherPaths ? Durations.max(timeout, TIMEOUT_FOR_NEW_PATHS) : timeout;
    boolean complete = current.catchUp(wait);
    if (current.problem().isPresent() || current.isUpToDate()) {
      note(current.problem().orElse(null));
    } else if (!wait.isZero() && current.isOpen()) {
      note(WhoProblem.LATE);
    }
    return complete;
  }

  @GuardedBy("this")
  private @Nullable Feed connected() {
    if ((feed == null || !feed.isOpen())
        && System.nanoTime() - nextTry >= 0
        && !actionLogs.isEmpty()) {
      nextTry = System.nanoTime() + RETRY_NANOS;
      covered = Set.of();
      feed = null;
      boolean allowed = FanotifyFeed.isAllowed();
      try {
        feed = allowed ? new FanotifyFeed(sink) : new HelperFeed(HelperConnection.SOCKET, sink);
        sink.lose();
      } catch (IOException e) {
        note(allowed ? WhoProblem.refusal(e) : WhoProblem.NO_RIGHTS);
      }
    }
    return feed != null && feed.isOpen() ? feed : null;
  }

  private synchronized void note(@Nullable WhoProblem next) {
    if (next != null && problem == null) {
      LOG.warn("events cannot say who made a change: {}; {}", next.cause(), next.remedy());
    } else if (next == null && problem != null) {
      LOG.info("events say who made a change again");
    }
    problem = next;
    health.report(
        Health.Area.WHO,
        "",
        Stream.ofNullable(next)
            .map(
                one ->
                    Trouble.problem(
                        "events cannot say who made a change: " + one.cause(), one.remedy()))
            .toList());
  }
}
