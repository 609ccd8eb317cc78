package dev.watchpot.engine;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Event;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.text.Words;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.Cursor;
import dev.watchpot.state.NumberedEvent;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Store;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Prints all events in order, on a thread of its own, so that a reader who stops holds up no watch.
 * Events come from memory while the reader keeps up, and from the journal when it does not.
 */
final class LogFollower {
  /** The name of its cursor. No listener can have it. */
  static final String CURSOR = "";

  private static final Logger LOG = LoggerFactory.getLogger(LogFollower.class);
  private static final int PAGE = 1_000;
  private static final int MAX_WAITING = 10_000;
  private static final long RECHECK_NANOS = MILLISECONDS.toNanos(100);

  /** Events that take the log from the number {@code after} to the number {@code last}. */
  private record Stretch(long after, long last, List<Event> events) {}

  private final @Nullable Store store;
  private final EventLog log;
  private final Executor thread;
  private final Health health;
  private final Timekeeper time;

  /** What is to be logged. Of an earlier run, that is only the changes. */
  private final Cursor due;

  @GuardedBy("this")
  private final Deque<Stretch> waiting = new ArrayDeque<>();

  @GuardedBy("this")
  private long waitingEvents;

  @GuardedBy("this")
  private long printed;

  @GuardedBy("this")
  private long head;

  @GuardedBy("this")
  private boolean busy;

  @GuardedBy("this")
  private boolean closed;

  LogFollower(
      @Nullable Store store, EventLog log, Executor thread, Health health, Timekeeper time) {
    this.health = health;
    this.time = time;
    this.store = store;
    this.log = log;
    this.thread = thread;
    long last = store == null ? 0 : store.head();
    due = Cursor.at(0).selecting(Selection.CHANGES, last).selecting(Selection.ALL, last);
    head = last;
    printed = last;
  }

  /** Logs the changes that the last run has saved, but perhaps not logged. */
  synchronized void catchUp() throws IOException {
    if (store != null && !busy) {
      printed = store.cursor(CURSOR, head).seq();
      List<NumberedEvent> page = store.read(due.movedTo(printed), PAGE);
      while (!page.isEmpty()) {
        log.save(page.stream().map(NumberedEvent::event).toList());
        page = store.read(due.movedTo(page.get(page.size() - 1).seq()), PAGE);
      }
      wake();
    }
  }

  /**
   * Takes the events that lead up to the number {@code last}. Returns whether they are the next to
   * be printed.
   */
  boolean offer(List<Event> events, long last) {
    log.save(events);
    synchronized (this) {
      boolean next = !busy;
      if (store == null || waiting.isEmpty() || waitingEvents + events.size() <= MAX_WAITING) {
        waiting.add(new Stretch(head, last, events));
        waitingEvents += events.size();
      }
      head = last;
      wake();
      return next;
    }
  }

  /** With no journal to leave events in, their watch has to wait, or lines would be lost. */
  synchronized void awaitRoom() throws InterruptedException {
    while (store == null && waitingEvents > MAX_WAITING && !closed) {
      wait();
    }
  }

  /** Waits until the events so far are printed, unless the reader has stalled. */
  synchronized void awaitPrinted(long deadline) throws InterruptedException {
    long wanted = head;
    while (printed < wanted && busy && !log.isStalled() && deadline - System.nanoTime() > 0) {
      NANOSECONDS.timedWait(this, Math.min(RECHECK_NANOS, deadline - System.nanoTime()));
    }
  }

  /** Waits until nothing is left to print, or it is closed. */
  synchronized void awaitEnd() throws InterruptedException {
    while (busy && !closed) {
      wait();
    }
  }

  /** With saved state, what is left is printed at the next start. */
  synchronized void close() {
    closed = true;
    notifyAll();
  }

  @GuardedBy("this")
  private void wake() {
    if (!busy) {
      busy = true;
      thread.execute(this::follow);
    }
  }

  private void follow() {
    for (Stretch next = next(); next != null; next = next()) {
      Stretch stretch = store != null && next.events().isEmpty() ? read(store, next) : next;
      log.print(stretch.events());
      passed(stretch);
    }
  }

  /** A stretch without events is one that was left in the journal. */
  private synchronized @Nullable Stretch next() {
    Stretch first = waiting.peek();
    long gapEnd = first == null ? head : first.after();
    Stretch next =
        closed ? null : printed < gapEnd ? new Stretch(printed, gapEnd, List.of()) : first;
    busy = next != null;
    notifyAll();
    return next;
  }

  private Stretch read(Store journal, Stretch gap) {
    try {
      List<NumberedEvent> page =
          journal.read(due.movedTo(gap.after()), PAGE).stream()
              .filter(one -> one.seq() <= gap.last())
              .toList();
      return new Stretch(
          gap.after(),
          page.size() < PAGE ? gap.last() : page.get(PAGE - 1).seq(),
          page.stream().map(NumberedEvent::event).toList());
    } catch (IOException e) {
      String text =
          "the log lacks " + Words.count(gap.last() - gap.after(), "event") + ": " + Words.why(e);
      LOG.error("{}", text);
      health.report(
          Health.Area.LOG,
          "events",
          Trouble.note(text, "look for them with: watchpot history").forADayFrom(time.now()));
      return gap;
    }
  }

  private synchronized void passed(Stretch stretch) {
    Stretch first = waiting.peek();
    if (first != null && first.after() == stretch.after()) {
      waitingEvents -= waiting.remove().events().size();
    }
    printed = stretch.last();
    if (store != null && !closed && stretch.last() > stretch.after()) {
      store.advance(CURSOR, Cursor.at(printed));
    }
  }
}
