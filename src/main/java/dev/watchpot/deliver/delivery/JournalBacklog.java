package dev.watchpot.deliver.delivery;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Event;
import dev.watchpot.base.lists.LazyList;
import dev.watchpot.state.Cursor;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.NumberedEvent;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Store;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** A backlog that is a cursor in the journal, so that two pages of it at most are on the heap. */
final class JournalBacklog implements Backlog {

  private final String listener;
  private final Store store;

  /** Guards the page apart from the counts, so that reading holds up no sweep. */
  private final Object reading = new Object();

  @GuardedBy("reading")
  private List<NumberedEvent> page = List.of();

  @GuardedBy("reading")
  private final JournalPages pages;

  /** The position in the backlog of the page's first event; below zero once that is removed. */
  @GuardedBy("reading")
  private int pageStart;

  /** The farthest position that has been read since the last removal, and its event's number. */
  @GuardedBy("reading")
  private int farthest = -1;

  @GuardedBy("reading")
  private long farthestSeq;

  @GuardedBy("this")
  private Selection selection;

  private volatile Cursor cursor;

  @GuardedBy("this")
  private long head;

  @GuardedBy("this")
  private long size;

  /** Opens the listener's backlog, where {@code head} is the number of the latest event. */
  JournalBacklog(String listener, Selection selection, Store store, long head) throws IOException {
    this.listener = listener;
    this.store = store;
    this.head = head;
    pages = new JournalPages(store);
    this.selection = selection;
    cursor = store.cursor(listener, head).selecting(selection, head);
    size = store.count(cursor);
    moveTo(cursor);
  }

  @Override
  public synchronized long offer(EventBatch batch) {
    long added = batch.count(selection);
    size += added;
    head = batch.last();
    if (size == 0) {
      moveTo(cursor);
    }
    return added;
  }

  @Override
  public synchronized void select(Selection next) {
    selection = next;
    moveTo(cursor.selecting(next, head));
  }

  @Override
  public Cursor.Attempts attempts() {
    return cursor.attempts();
  }

  @Override
  public synchronized void note(Cursor.Attempts attempts) {
    if (!attempts.equals(cursor.attempts())) {
      moveTo(cursor.with(attempts));
    }
  }

  @Override
  public synchronized void note(Cursor.Delivery delivery) {
    if (!delivery.equals(cursor.delivery())) {
      moveTo(cursor.with(delivery));
    }
  }

  @Override
  public Cursor.Delivery delivery() {
    return cursor.delivery();
  }

  @Override
  public List<Event> peek(int limit) {

    return new LazyList<>((int) Math.min(limit, size()), index -> at(index).event());
  }

  @Override
  public void remove(int count) {
    long last;
    synchronized (reading) {
      if (farthest == count - 1 && farthest >= pageStart + page.size()) {
        // The listener has gone back to its first event. To find the last would read all again.
        last = farthestSeq;
        page = List.of();
      } else {
        last = at(count - 1).seq();
      }
      pageStart -= count;
      farthest = -1;
    }
    synchronized (this) {
      size -= count;
      moveTo(cursor.movedTo(last));
    }
  }

  @Override
  public synchronized long size() {
    return size;
  }

  @Override
  public boolean survives() {
    return true;
  }

  /** Events that are not for this listener must not keep the history from being pruned. */
  @GuardedBy("this")
  private void moveTo(Cursor next) {
    cursor = size == 0 ? next.movedTo(head) : next;
    store.advance(listener, cursor);
  }

  private NumberedEvent at(int index) {
    synchronized (reading) {
      try {
        if (index < pageStart || page.isEmpty()) {
          turnTo(0, cursor.seq());
        }
        while (index >= pageStart + page.size()) {
          turnTo(pageStart + page.size(), Math.max(cursor.seq(), page.get(page.size() - 1).seq()));
        }
        NumberedEvent found = page.get(index - pageStart);
        if (index > farthest) {
          farthest = index;
          farthestSeq = found.seq();
        }
        return found;
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  @GuardedBy("reading")
  private void turnTo(int start, long after) throws IOException {
    page = pages.after(cursor.movedTo(after));
    pageStart = start;
    if (page.isEmpty()) {
      throw new IOException("events are missing from the saved state");
    }
  }
}
