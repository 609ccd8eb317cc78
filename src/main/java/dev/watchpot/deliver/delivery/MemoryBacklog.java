package dev.watchpot.deliver.delivery;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.watchpot.api.Event;
import dev.watchpot.base.lists.LazyList;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.Selection;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Supplier;

/** A backlog without saved state. When it is full, the oldest events go. */
final class MemoryBacklog implements Backlog {
  static final int LIMIT = 100_000;

  /**
   * Of a larger sweep only the positions are kept, and its events are made again when they are due.
   */
  private static final int MAX_KEPT_WHOLE = 10_000;

  @GuardedBy("this")
  private final Deque<Supplier<Event>> events = new ArrayDeque<>();

  @GuardedBy("this")
  private Selection selection;

  @GuardedBy("this")
  private int limit = LIMIT;

  @GuardedBy("this")
  private int peeked;

  @GuardedBy("this")
  private long dropped;

  MemoryBacklog(Selection selection) {
    this.selection = selection;
  }

  @Override
  public synchronized long offer(EventBatch batch) {
    int before = events.size();
    List<Event> all = batch.events();
    boolean large = batch.count(selection) > MAX_KEPT_WHOLE;
    for (int i = 0; i < all.size(); i++) {
      int position = i;
      Event event = all.get(i);
      if (selection.takes(event)) {
        events.add(large ? () -> all.get(position) : () -> event);
      }
    }
    // One sweep always fits, or a large copy would cost even a healthy listener events.
    int added = events.size() - before;
    limit = Math.max(before == 0 ? LIMIT : limit, added > LIMIT ? added + LIMIT : 0);
    int lost = events.size() - limit;
    if (lost > 0) {
      List<Supplier<Event>> underWay = take(peeked);
      dropped += take(lost).size();
      for (int i = underWay.size() - 1; i >= 0; i--) {
        events.addFirst(underWay.get(i));
      }
    }
    return added;
  }

  @Override
  public synchronized void select(Selection selection) {
    this.selection = selection;
  }

  @Override
  public synchronized List<Event> peek(int limit) {
    peeked = Math.min(limit, events.size());
    List<Supplier<Event>> oldest = events.stream().limit(peeked).toList();
    return new LazyList<>(oldest.size(), index -> oldest.get(index).get());
  }

  @Override
  public synchronized long remove(int count) {
    take(count);
    peeked = 0;
    return 0;
  }

  @Override
  public synchronized long size() {
    return events.size();
  }

  @Override
  public synchronized Loss takeLoss() {
    var loss = new Loss(dropped, "it is too far behind; with a state-dir none is lost");
    dropped = 0;
    return loss;
  }

  @Override
  public boolean survives() {
    return false;
  }

  @GuardedBy("this")
  private List<Supplier<Event>> take(int count) {
    List<Supplier<Event>> taken = new ArrayList<>();
    while (taken.size() < count && !events.isEmpty()) {
      taken.add(events.remove());
    }
    return taken;
  }
}
