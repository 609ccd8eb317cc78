package dev.watchpot.engine;

import static java.time.Duration.ofMinutes;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.deliver.delivery.Route;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * A listener with moods, and what the rules say that it is owed. Events are known by a running
 * number.
 */
final class SimulatedListener implements BatchListener {
  enum Mood {
    WELL,
    FAILING,
    HANGING,
    STUCK,
    RATE_LIMITED,
    PICKY
  }

  final String name;
  final NavigableSet<Integer> due = new TreeSet<>();

  /** What it has got, and what an error in the log has counted. */
  final Set<Integer> ended = new HashSet<>();

  Route route;
  Mood mood = Mood.WELL;
  boolean wasEverAllowedToSetAside;
  boolean lastCallFailed;

  /** Such an error does not say which events it counts, so a damaged one may be among them. */
  boolean gaveUpInBulk;

  Duration lastProgress;

  private final Simulation world;
  private final Set<Integer> gotSinceStart = new HashSet<>();
  private Duration lastCall;
  private int eventsAtLastCall;

  SimulatedListener(String name, Simulation world) {
    this.name = name;
    this.world = world;
    lastProgress = world.time.elapsed();
  }

  @Override
  public void onBatch(List<Event> events) throws Exception {
    List<Integer> numbers = events.stream().map(Simulation::number).toList();
    world.readLog();
    check(numbers.equals(List.copyOf(new TreeSet<>(numbers))), "a batch in disorder", numbers);
    check(due.containsAll(numbers), "what was not due", numbers);
    check(Collections.disjoint(gotSinceStart, numbers), "the same again", numbers);
    for (int number : numbers) {
      check(
          outstanding()
              .filter(older -> older < number && !numbers.contains(older))
              .noneMatch(older -> !wasEverAllowedToSetAside || world.areRelated(older, number)),
          "something out of turn",
          numbers);
    }
    // An event that came after the last call belongs to a later delivery. It comes sooner only to
    // test a failing listener.
    if (lastCall != null && !lastCallFailed && numbers.get(0) > eventsAtLastCall) {
      check(
          world.time.elapsed().minus(lastCall).compareTo(route.waits().atMostEvery()) >= 0,
          "something too soon",
          numbers);
    }
    // A reload that adds a wait does not interrupt the delivery that began without one.
    if (route.waits().atMostEvery().isZero()) {
      eventsAtLastCall = world.events();
    }
    answer(numbers);
    lastCallFailed = false;
    lastCall = world.time.elapsed();
    lastProgress = lastCall;
    eventsAtLastCall = world.events();
    ended.addAll(numbers);
    gotSinceStart.addAll(numbers);
  }

  Stream<Integer> outstanding() {
    return due.stream()
        .filter(number -> !ended.contains(number) && !world.damaged.contains(number));
  }

  /** A kill may lose the latest notes on the listener, and the events after {@code saved}. */
  void restart(int saved) {
    due.tailSet(saved, false).clear();
    gotSinceStart.clear();
    lastCall = null;
    lastCallFailed = false;
    lastProgress = world.time.elapsed();
  }

  private void answer(List<Integer> numbers) throws Exception {
    if (mood == Mood.HANGING) {
      world.time.advance(route.timeout());
    } else if (mood == Mood.STUCK) {
      world.hang(route.timeout());
      world.hang(Duration.ofSeconds(3));
      check(
          world.hasProblem("listener " + name + " is stuck"),
          "stuck, and the status does not say so",
          numbers);
    }
    if (Set.of(Mood.FAILING, Mood.HANGING, Mood.STUCK).contains(mood)
        || (mood == Mood.PICKY && numbers.stream().anyMatch(n -> n % 7 == 0))) {
      lastCallFailed = true;
      throw new IOException("down");
    } else if (mood == Mood.RATE_LIMITED && world.random.nextInt(3) > 0) {
      throw DeliveryException.rateLimited("429", ofMinutes(2));
    } else if (numbers.size() > 5) {
      throw DeliveryException.tooLarge("413");
    }
  }

  private void check(boolean holds, String fault, List<Integer> numbers) {
    if (!holds) {
      world.faults.add(name + " got " + fault + ": " + numbers);
    }
  }
}
