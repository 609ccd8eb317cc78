package dev.watchpot.deliver.delivery;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Event;
import dev.watchpot.base.lists.LazyList;
import dev.watchpot.state.Cursor;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.ListenerProgress;
import dev.watchpot.state.NumberedEvent;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Store;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A backlog that is a cursor in the journal, so that two pages of it at most are on the heap. */
final class JournalBacklog implements Backlog {

  private final String listener;
  private final Store store;

  /**
   * Guards the page apart from the counts, so that a listener which reads a long batch holds up no
   * sweep.
   */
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

  @GuardedBy("this")
  private long missing;

  /** Opens the listener's backlog, where {@code head} is the number of the latest event. */
  JournalBacklog(String listener, Selection selection, Store store, long head) throws IOException {
    this.listener = listener;
    this.store = store;
    this.head = head;
    pages = new JournalPages(store);
    this.selection = selection;
    cursor = store.cursor(listener, head).selecting(selection, head);
    size = store.count(cursor);
  }

  @Override
  public synchronized long offer(EventBatch batch) {
    long added = batch.count(selection);
    size += added;
    head = batch.last();

    return added;
  }

  @Override
  public synchronized void select(Selection next) {
    selection = next;
    cursor = cursor.selecting(next, head);
  }

  @Override
  public ListenerProgress saved() {
    return cursor.progress();
  }

  /**
   * Events that are not for this listener must not keep the history from being pruned, so an empty
   * backlog moves to the end.
   */
  @Override
  public synchronized void save(ListenerProgress progress) {
    cursor = (size == 0 ? cursor.movedTo(Math.max(head, cursor.seq())) : cursor).with(progress);
    store.advance(listener, cursor);
  }

  @Override
  public Optional<Event> load(long seq) throws IOException {
    return store.read(Cursor.at(seq - 1).selecting(Selection.ALL, 0), 1).stream()
        .filter(found -> found.seq() == seq)
        .map(NumberedEvent::event)
        .findAny();
  }

  @Override
  public synchronized Loss takeLoss() {
    Loss loss = Loss.ofSavedEvents(missing);
    missing = 0;
    return loss;
  }

  @Override
  public List<Event> peek(int limit) {
    // A short list is read at once, so that a gap in the journal shows before the listener is
    // called.
    int count = (int) Math.min(limit, size());
    if (count > 0 && count <= JournalPages.SIZE && find(count - 1) == null) {
      count = (int) Math.min(count, size());
    }
    return new LazyList<>(count, index -> at(index).event());
  }

  @Override
  public long remove(int count) {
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
      cursor = cursor.movedTo(last);
    }
    return last;
  }

  @Override
  public synchronized long size() {
    return size;
  }

  @Override
  public boolean survives() {
    return true;
  }

  private NumberedEvent at(int index) {
    NumberedEvent found = find(index);
    if (found == null) {
      throw new UncheckedIOException(new IOException("events are missing from the saved state"));
    }
    return found;
  }

  private @Nullable NumberedEvent find(int index) {
    synchronized (reading) {
      boolean exists = (index >= pageStart && !page.isEmpty()) || turnTo(0, cursor.seq());
      while (exists && index >= pageStart + page.size()) {
        exists =
            turnTo(
                pageStart + page.size(), Math.max(cursor.seq(), page.get(page.size() - 1).seq()));
      }
      if (!exists) {
        return null;
      }
      NumberedEvent found = page.get(index - pageStart);
      if (index > farthest) {
        farthest = index;
        farthestSeq = found.seq();
      }
      return found;
    }
  }

  /**
   * Returns false if the journal ends sooner than the count says. The events that it lacks are then
   * taken as lost.
   */
  @GuardedBy("reading")
  private boolean turnTo(int start, long after) {
    long expected = size();
    try {
      page = pages.after(cursor.movedTo(after));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    pageStart = start;
    if (page.isEmpty()) {
      synchronized (this) {
        missing += expected - start;
        size -= expected - start;
      }
    }
    return !page.isEmpty();
  }
}
