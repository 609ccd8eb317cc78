package dev.watchpot.engine;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Durations;
import dev.watchpot.deliver.delivery.Courier;
import dev.watchpot.deliver.delivery.Filter;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.deliver.delivery.Waits;
import dev.watchpot.schedule.Handle;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.state.EventBatch;
import dev.watchpot.state.Mishaps;
import dev.watchpot.state.Retention;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Store;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.watch.pending.Checkpoint;
import dev.watchpot.watch.snapshot.Folder;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One seeded life of a dispatcher, its state and its listeners, in which much goes wrong. */
final class Simulation {
  private static final long HISTORY_BYTES = 8_000;
  private static final Pattern GAVE_UP =
      Pattern.compile(
          "ERROR listener (\\w+) gave up on \\w+ /(\\d+) \\S+ \\S+(?: and the next (\\d+))?.*");
  private static final Pattern REMOVED =
      Pattern.compile("WARN listener (\\w+) was removed, so it will never get (\\d+) .*");

  private enum Mood {
    WELL,
    FAILING,
    HANGING,
    RATE_LIMITED,
    PICKY
  }

  /** A listener, and what the rule says that it is owed. Events are known by a running number. */
  private final class Receiver implements BatchListener {
    final String name = "l" + ++names;
    final NavigableSet<Integer> due = new TreeSet<>();
    final Set<Integer> ended = new HashSet<>();
    Route route;
    Mood mood = Mood.WELL;
    int lastDelivered;
    int lastFailed;
    Duration lastCall;
    int eventsAtLastCall;

    @Override
    public void onBatch(List<Event> events) throws Exception {
      List<Integer> numbers = events.stream().map(Simulation::number).toList();
      readLog();
      check(numbers.equals(List.copyOf(new TreeSet<>(numbers))), name + " got a batch in disorder");
      check(due.containsAll(numbers), name + " got what was not due: " + numbers);
      // Only a probe may pass an event, and only one that has just failed.
      boolean probe = lastFailed > 0 && numbers.size() == 1 && numbers.get(0) > lastFailed;
      check(
          probe || ended.containsAll(due.headSet(numbers.get(0))),
          name + " got " + numbers + " out of turn");
      check(probe || numbers.get(0) > lastDelivered, name + " got " + numbers + " again");
      checkWaits(numbers, probe);
      lastFailed = probe ? lastFailed : numbers.get(0);
      answer(numbers);
      lastCall = time.elapsed();
      eventsAtLastCall = Simulation.this.events;
      ended.addAll(numbers);
      lastDelivered = probe ? lastDelivered : numbers.get(numbers.size() - 1);
      lastFailed = probe ? lastFailed : 0;
    }

    /** An event that came after the last call belongs to a later delivery, which has to wait. */
    private void checkWaits(List<Integer> numbers, boolean probe) {
      Duration now = time.elapsed();
      if (lastCall != null && !probe && numbers.get(0) > eventsAtLastCall) {
        check(
            now.minus(lastCall).compareTo(route.waits().atMostEvery()) >= 0,
            name + " got " + numbers + " too soon");
      }
    }

    private void answer(List<Integer> numbers) throws Exception {
      if (mood == Mood.HANGING) {
        time.advance(route.timeout());
      }
      if (mood == Mood.FAILING
          || mood == Mood.HANGING
          || (mood == Mood.PICKY && numbers.stream().anyMatch(n -> n % 7 == 0))) {
        throw new IOException("down");
      } else if (mood == Mood.RATE_LIMITED && random.nextInt(3) > 0) {
        throw DeliveryException.rateLimited("429", ofMinutes(2));
      } else if (numbers.size() > 5) {
        throw DeliveryException.tooLarge("413");
      }
    }

    private void check(boolean holds, String fault) {
      if (!holds) {
        faults.add(fault);
      }
    }
  }

  private final FakeTime time = new FakeTime();
  private final Random random;
  private final Path folder;
  private final List<String> log;
  private final List<String> faults = new ArrayList<>();
  private final List<Receiver> receivers = new ArrayList<>();
  private final Map<String, Receiver> byName = new HashMap<>();
  private final List<Scheduler> schedulers = new ArrayList<>();
  private final List<String> watches = new ArrayList<>(List.of("a", "b"));
  private Store store;
  private Dispatcher dispatcher;
  private int names;
  private int events;
  private int savedEvents;
  private boolean full;

  Simulation(long seed, Path folder, List<String> log) {
    random = new Random(seed);
    this.folder = folder;
    this.log = log;
  }

  void run() throws Exception {
    addListener();
    start();
    try {
      for (int step = 0; step < 25; step++) {
        step();
        pass(ofSeconds(random.nextInt(4) == 0 ? random.nextInt(900) : 1));
      }
      setFull(false);
      receivers.forEach(receiver -> receiver.mood = Mood.WELL);
      pass(ofMinutes(10));
      assertThat(faults).isEmpty();
      receivers.forEach(one -> assertThat(one.ended).as(one.name).containsAll(one.due));
      assertThat(dispatcher.couriers()).allMatch(courier -> courier.status().backlog() == 0);
      assertThat(Mishaps.historyBytes(store)).isLessThanOrEqualTo(HISTORY_BYTES);
    } finally {
      Mishaps.kill(store);
    }
  }

  private void step() throws Exception {
    switch (random.nextInt(12)) {
      case 0, 1, 2 -> pick(receivers).mood = pick(List.of(Mood.values()));
      case 3 -> kill();
      case 4 -> reload();
      case 5 -> time.jump(ofDays(random.nextInt(-400, 400)));
      case 6 -> setFull(!full);
      default -> publish();
    }
  }

  private void publish() throws IOException {
    String watch = pick(watches);
    List<Event> batch = new ArrayList<>();
    for (int i = random.nextInt(8); i >= 0; i--) {
      Event event =
          Event.builder(pick(List.of(Event.Type.CREATED, Event.Type.DELETED)), watch, Path.of("/"))
              .path(Path.of("/" + ++events))
              .time(time.now())
              .build();
      batch.add(event);
      receivers.stream()
          .filter(one -> one.route.selection().takes(event))
          .forEach(one -> one.due.add(events));
    }
    store.load(watch);
    dispatcher.publish(
        watch,
        batch,
        new EventBatch(1, batch).counts(),
        new Checkpoint(Folder.unknown(), Map.of(), time.now(), false));
    savedEvents = store.failure().isEmpty() ? events : savedEvents;
  }

  /** What was never saved is found again by the next sweep, as new events. */
  private void kill() throws Exception {
    savedEvents = store.failure().isEmpty() ? events : savedEvents;
    Mishaps.kill(store);
    for (Receiver receiver : receivers) {
      receiver.due.tailSet(savedEvents, false).clear();
      receiver.lastDelivered = 0;
      receiver.lastFailed = 0;
      // A kill may lose the note of the last call.
      receiver.lastCall = null;
    }
    full = false;
    time.advance(ofHours(random.nextInt(30)));
    if (random.nextInt(3) == 0) {
      changeConfig();
    }
    start();
  }

  private void start() throws Exception {
    schedulers.clear();
    Scheduler timers = scheduler();
    store = Store.open(folder, timers, time);
    var follower = new LogFollower(store, EventLog.NONE, Runnable::run);
    dispatcher = new Dispatcher(store, follower, this::scheduler, timers, time);
    follower.catchUp();
    route();
  }

  private void reload() throws Exception {
    changeConfig();
    route();
  }

  private void route() throws Exception {
    var plan =
        new Plan(
            List.of(),
            receivers.stream().map(one -> one.route).toList(),
            List.of(),
            new Retention(ofDays(30), HISTORY_BYTES),
            null);
    for (Courier removed : dispatcher.route(plan)) {
      removed.close(time.nanoTime(), true);
    }
    readLog();
    byName.values().stream()
        .filter(one -> !receivers.contains(one))
        .forEach(one -> assertThat(one.ended).as("the removed " + one.name).containsAll(one.due));
    byName.values().retainAll(receivers);
  }

  /** Renames a watch, and adds, renames or removes a listener. */
  private void changeConfig() {
    watches.set(random.nextInt(2), "w" + ++names);
    if (receivers.size() > 2 || random.nextBoolean()) {
      receivers.remove(pick(receivers));
    }
    receivers.forEach(this::configure);
    if (receivers.isEmpty() || random.nextBoolean()) {
      addListener();
    }
  }

  private void addListener() {
    var receiver = new Receiver();
    receivers.add(receiver);
    byName.put(receiver.name, receiver);
    configure(receiver);
  }

  private void configure(Receiver receiver) {
    var selection =
        new Selection(
            random.nextBoolean() ? Set.of() : Set.of(pick(watches)),
            random.nextBoolean() ? Event.Type.changes() : Set.of(Event.Type.CREATED));
    Duration giveUpAfter = pick(List.of(Duration.ZERO, ofMinutes(3), ofHours(24), Watch.NEVER));
    receiver.route =
        new Route(
            receiver.name,
            receiver,
            selection,
            random.nextBoolean(),
            ofSeconds(30),
            giveUpAfter,
            Filter.NONE,
            new Waits(
                ofSeconds(pick(List.of(0, 0, 10))),
                ofMinutes(1),
                ofSeconds(pick(List.of(0, 0, 100)))));
  }

  private void setFull(boolean wanted) throws Exception {
    savedEvents = store.failure().isEmpty() ? events : savedEvents;
    full = wanted;
    Mishaps.setFull(store, wanted);
  }

  private void pass(Duration span) throws Exception {
    Duration end = time.elapsed().plus(span);
    do {
      for (Scheduler scheduler : List.copyOf(schedulers)) {
        Handle<?> now = scheduler.after(Duration.ZERO, () -> {});
        if (!now.isDone()) {
          now.await();
        }
      }
      time.advance(Durations.min(span, ofSeconds(45)));
    } while (time.elapsed().compareTo(end) < 0);
    readLog();
  }

  private void readLog() {
    for (String line : log) {
      Matcher gaveUp = GAVE_UP.matcher(line);
      Matcher removed = REMOVED.matcher(line);
      if (gaveUp.matches()) {
        Receiver receiver = byName.get(gaveUp.group(1));
        assertThat(receiver.route.giveUpAfter()).as(line).isNotEqualTo(Watch.NEVER);
        receiver.due.tailSet(Integer.valueOf(gaveUp.group(2))).stream()
            .limit(1 + Long.parseLong(requireNonNullElse(gaveUp.group(3), "0")))
            .forEach(receiver.ended::add);
      } else if (removed.matches() && byName.containsKey(removed.group(1))) {
        Receiver receiver = byName.get(removed.group(1));
        receiver.due.descendingSet().stream()
            .limit(Long.parseLong(removed.group(2)))
            .forEach(receiver.ended::add);
      }
    }
    log.clear();
  }

  private Scheduler scheduler() {
    schedulers.add(Scheduler.blocking(time));
    return schedulers.get(schedulers.size() - 1);
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private static int number(Event event) {
    return Integer.parseInt(event.path().getFileName().toString());
  }
}
