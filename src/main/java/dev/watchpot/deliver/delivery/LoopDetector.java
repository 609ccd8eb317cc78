package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofMillis;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Names;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Notices when, sweep after sweep, a listener's events were caused while it was running. */
final class LoopDetector {
  private static final Logger LOG = LoggerFactory.getLogger(LoopDetector.class);
  private static final int SUSPICIOUS = 10;
  private static final int REMEMBERED = 32;
  private static final Set<String> TIMES = Set.of("mtime", "ctime");
  private static final String COMPARE_CONTENT =
      "use --compare content, or set 'compare: content' on the watch";
  private static final String ELSEWHERE =
      "exclude what it writes from the watch (--exclude, or 'exclude' in a config), or have it write elsewhere";

  /** The clock that stamps files lags behind the real one by up to this. */
  private static final Duration LAG = ofMillis(5);

  private record Run(Instant from, Instant to) {}

  private final Deque<Run> runs = new ArrayDeque<>();
  private Instant lastSweep = Instant.MIN;
  private @Nullable Path lastPath;
  private int evidence;

  /** Notes a run of the listener, of which {@code event} was the first. */
  void note(String listener, Event event, Instant from, Instant to) {
    if (evidence < SUSPICIOUS && event.after().isPresent() && !event.time().equals(lastSweep)) {
      Instant written = event.after().get().ctime();
      boolean echo =
          !runs.isEmpty()
              && written.isAfter(runs.element().from())
              && runs.stream()
                  .anyMatch(run -> written.isAfter(run.from()) && written.isBefore(run.to()));
      // Whatever others write falls into the runs of a listener that is always busy.
      boolean samePath = event.path().equals(lastPath);
      evidence = echo && (samePath || isMostlyIdle(from)) ? evidence + (samePath ? 2 : 1) : 0;
      lastSweep = event.time();
      lastPath = event.path();
      if (evidence >= SUSPICIOUS) {
        LOG.warn(
            "listener {} seems to trigger itself: {} keeps changing while it runs; {}",
            listener,
            Names.of(event.path()),
            advice(event));
      }
    }
    runs.add(new Run(from.minus(LAG), to));
    if (runs.size() > REMEMBERED) {
      runs.remove();
    }
  }

  /** To exclude a file is no help if it is the very one that the listener is there for. */
  private static String advice(Event event) {
    List<String> changed = event.changed();
    if (event.type() == Event.Type.ATTRIBUTES) {
      return (changed.contains("links")
              ? "a hard link changes the link count, so have it copy the file"
              : "only its attributes change, so have it leave them alone")
          + ", or leave 'attributes' out of the listener's 'events'";
    } else if (event.type() != Event.Type.MODIFIED || !TIMES.containsAll(changed)) {
      return ELSEWHERE;
    }
    return changed.contains("mtime")
        ? "if it only touches the file, " + COMPARE_CONTENT + "; otherwise " + ELSEWHERE
        : "only its ctime moves, as after a hard link, chmod or chown, so " + COMPARE_CONTENT;
  }

  private boolean isMostlyIdle(Instant now) {
    long busy =
        runs.stream().mapToLong(run -> Duration.between(run.from(), run.to()).toMillis()).sum();
    return !runs.isEmpty() && busy * 3 < Duration.between(runs.element().from(), now).toMillis();
  }
}
