package dev.watchpot.watch.planned;

import static java.time.Duration.ofMillis;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.schedule.Timekeeper;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The open windows of planned work. Each closes on request, by the clock, or with its command. */
public final class Windows {
  private static final Logger LOG = LoggerFactory.getLogger(Windows.class);
  private static final int MAX_OPEN = 100;
  private static final Duration CHECK_INTERVAL = ofMillis(200);

  /**
   * A window that is open, or that a watch may still ask about. Its identity is that of the window.
   */
  static final class Open {
    final Window window;

    /** On the monotonic clock, so that a clock that is set back keeps no window open. */
    private final long deadline;

    private volatile Instant lastSeenOpen;
    private volatile boolean closed;
    private volatile @Nullable Instant askedToEnd;

    private Open(Window window, Timekeeper time) {
      this.window = window;
      lastSeenOpen = time.now();
      deadline =
          time.nanoTime()
              + Durations.nanos(
                  Durations.min(Window.LONGEST, Duration.between(lastSeenOpen, window.until())));
    }

    /** Returns when its end was asked for. It stays open for one more sweep. */
    Optional<Instant> askedToEnd() {
      return Optional.ofNullable(askedToEnd);
    }

    /** Returns the last moment at which it was surely open, if it has closed. */
    Optional<Instant> end() {
      return closed ? Optional.of(lastSeenOpen) : Optional.empty();
    }
  }

  private final Optional<WindowFile> file;
  private final Scheduler timers;
  private final Timekeeper time;
  private final Runnable onClose;
  private volatile List<Open> open = List.of();

  @GuardedBy("this")
  private boolean checkIsDue;

  /** Opens what the last run left open. {@code onClose} runs when a window closes by itself. */
  public Windows(@Nullable Path stateDir, Scheduler timers, Timekeeper time, Runnable onClose) {
    this.timers = timers;
    this.time = time;
    this.onClose = onClose;
    file = Optional.ofNullable(stateDir).map(WindowFile::new);
    open =
        file.map(WindowFile::load).orElse(List.of()).stream()
            .map(window -> new Open(window, time))
            .toList();
    current();
  }

  public List<Window> list() {
    return open.stream().map(one -> one.window).toList();
  }

  public synchronized void open(Window window) {
    if (open.size() >= MAX_OPEN) {
      throw new UsageException(
          MAX_OPEN + " windows are open already; close some with: watchpot expect --end");
    }
    keep(Stream.concat(open.stream(), Stream.of(new Open(window, time))).toList());
    LOG.info(
        "planned work '{}' begins, as {} has said: changes {} get that label {}",
        window.label(),
        window.openedBy(),
        window.paths().isEmpty() ? "anywhere" : "in " + String.join(", ", window.paths()),
        (window.lockFile() == null ? "for " : "while its command runs, for at most ")
            + Durations.format(Duration.between(window.opened(), window.until())));
    checkSoon();
  }

  /** Lets no later change into these windows, and returns them. A sweep should follow. */
  public synchronized List<Window> beginClosing(Predicate<Window> wanted) {
    List<Open> closing = current().stream().filter(one -> wanted.test(one.window)).toList();
    closing.forEach(one -> one.askedToEnd = one.askedToEnd().orElse(time.now()));
    return closing.stream().map(one -> one.window).toList();
  }

  public synchronized void close(List<Window> closing) {
    for (Open one : open) {
      if (closing.contains(one.window)) {
        close(one, "has ended");
      }
    }
  }

  /** Returns the windows that are open at this very moment. */
  List<Open> current() {
    return open.isEmpty() ? open : checked();
  }

  private synchronized List<Open> checked() {
    List<Open> before = open;
    for (Open one : before) {
      Window window = one.window;
      Instant now = time.now();
      if (time.nanoTime() - one.deadline >= 0
          || !now.isBefore(window.until())
          || now.plusSeconds(60).isBefore(window.opened())) {
        one.lastSeenOpen =
            window.lockFile() == null && !now.isBefore(window.until())
                ? window.until()
                : one.lastSeenOpen;
        close(one, "has ended, since its time is up");
      } else if (window.lockFile() != null && !CommandLock.isHeld(window.lockFile(), window.id())) {
        close(one, "has ended, since its command is gone");
      } else {
        one.lastSeenOpen = now;
      }
    }
    if (open.size() < before.size()) {
      onClose.run();
    }
    checkSoon();
    return open;
  }

  @GuardedBy("this")
  private void close(Open one, String how) {
    one.closed = true;
    keep(open.stream().filter(other -> !other.closed).toList());
    LOG.info("planned work '{}' {}", one.window.label(), how);
  }

  public synchronized void save() {
    file.ifPresent(saved -> saved.save(list()));
  }

  @GuardedBy("this")
  private void keep(List<Open> next) {
    open = next;
    save();
  }

  @GuardedBy("this")
  private void checkSoon() {
    if (!checkIsDue && !open.isEmpty()) {
      checkIsDue = true;
      timers.after(CHECK_INTERVAL, this::checkAgain);
    }
  }

  private synchronized void checkAgain() {
    checkIsDue = false;
    current();
  }
}
