package dev.watchpot.delivery;

import dev.watchpot.api.Event;
import dev.watchpot.state.Batch;
import dev.watchpot.state.Numbered;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Store;
import dev.watchpot.text.LazyList;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** A backlog that is a cursor in the journal, so that only one page of it is ever on the heap. */
final class JournalBacklog implements Backlog {
  private static final int PAGE = 256;

  private final String listener;
  private final Store store;

  /** Guards the page apart from the counts, so that reading holds up no sweep. */
  private final Object reading = new Object();

  private List<Numbered> page = List.of();

  /** The position in the backlog of the page's first event; below zero once that is removed. */
  private int pageStart;

  private volatile Selection counted;
  private Selection wanted;
  private volatile long cursor;
  private long head;
  private long size;

  /** Opens the listener's backlog, where {@code head} is the number of the latest event. */
  JournalBacklog(String listener, Selection selection, Store store, long head) throws IOException {
    this.listener = listener;
    this.store = store;
    this.head = head;
    counted = selection;
    wanted = selection;
    cursor = store.cursor(listener, head);
    size = store.count(selection, cursor, head);
    catchUp();
  }

  @Override
  public synchronized void offer(Batch batch) {
    size += batch.count(counted);
    head = batch.last();
    catchUp();
  }

  @Override
  public synchronized void select(Selection selection) {
    wanted = selection;
  }

  @Override
  public List<Event> peek(int limit) {
    if (recount()) {
      synchronized (reading) {
        page = List.of();
      }
    }
    return new LazyList<>((int) Math.min(limit, size()), index -> at(index).event());
  }

  @Override
  public void remove(int count) {
    synchronized (reading) {
      cursor = at(count - 1).seq();
      pageStart -= count;
    }
    synchronized (this) {
      size -= count;
      store.advance(listener, cursor);
      catchUp();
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
  private void catchUp() {
    if (size == 0 && cursor < head && wanted.equals(counted)) {
      cursor = head;
      store.advance(listener, cursor);
    }
  }

  private synchronized boolean recount() {
    if (wanted.equals(counted)) {
      return false;
    }
    try {
      size = store.count(wanted, cursor, head);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    counted = wanted;
    return true;
  }

  private Numbered at(int index) {
    synchronized (reading) {
      try {
        if (index < pageStart || page.isEmpty()) {
          turnTo(0, cursor);
        }
        while (index >= pageStart + page.size()) {
          turnTo(pageStart + page.size(), Math.max(cursor, page.get(page.size() - 1).seq()));
        }
        return page.get(index - pageStart);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private void turnTo(int start, long after) throws IOException {
    page = store.read(counted, after, PAGE);
    pageStart = start;
    if (page.isEmpty()) {
      throw new IOException("events are missing from the saved state");
    }
  }
}
