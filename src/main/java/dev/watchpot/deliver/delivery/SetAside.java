package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofNanos;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.watchpot.api.Event;
import dev.watchpot.schedule.Timekeeper;
import dev.watchpot.state.ListenerProgress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * The events that fail although their listener works, and the later events that must not pass them.
 * They have left the backlog, and are retried one at a time, in turns.
 */
final class SetAside {
  /** They are on the heap. Beyond this many, the backlog waits behind them. */
  static final int LIMIT = 250;

  /**
   * {@code since} is on the monotonic clock, and leaves out the time for which Watchpot was down.
   */
  record Item(long seq, Event event, long since) {}

  private final Timekeeper time;
  private final List<Item> items = new ArrayList<>();
  private int turn;

  SetAside(Timekeeper time) {
    this.time = time;
  }

  void add(long seq, Event event, long failedMillis) {
    items.add(new Item(seq, event, time.nanoTime() - MILLISECONDS.toNanos(failedMillis)));
  }

  void remove(Item item) {
    items.remove(item);
  }

  int size() {
    return items.size();
  }

  int room() {
    return LIMIT - items.size();
  }

  PathOrder order() {
    var order = new PathOrder();
    items.forEach(item -> order.add(item.event()));
    return order;
  }

  /** Returns the one whose turn it is. */
  Item next() {
    List<Integer> free = free();
    return items.get(free.get(turn % free.size()));
  }

  /** Passes the turn on, and returns how many take turns. */
  int passTurn() {
    int takers = free().size();
    turn = (turn + 1) % takers;
    return takers;
  }

  Duration age(Item item) {
    return ofNanos(time.nanoTime() - item.since());
  }

  List<ListenerProgress.SetAside> toSave() {
    return items.stream()
        .map(item -> new ListenerProgress.SetAside(item.seq(), age(item).toMillis()))
        .toList();
  }

  private List<Integer> free() {
    return new PathOrder().freeAmong(items.stream().map(Item::event).toList());
  }
}
