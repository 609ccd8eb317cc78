package dev.watchpot.engine;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.text.Durations;
import dev.watchpot.deliver.delivery.Courier;
import dev.watchpot.deliver.delivery.Filter;
import dev.watchpot.deliver.delivery.ListenerState;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.deliver.delivery.Waits;
import dev.watchpot.engine.SimulatedListener.Mood;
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
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;

/** One seeded life of a dispatcher, its state and its listeners, in which much goes wrong. */
final class Simulation {
  private static final long HISTORY_BYTES = 8_000;

  /**
   * A server may ask for a slower pace for ten minutes. The listener's own waits, and this clock's
   * coarse steps, come on top.
   */
  private static final Duration LONGEST_SILENT_WAIT = ofMinutes(25);

  private static final List<String> PATHS =
      List.of("/a", "/a/b", "/a/c", "/d", "/e", "/f", "/g", "/h");
  private static final Pattern GAVE_UP =
      Pattern.compile(
          "ERROR listener (\\w+) gave up on \\w+ \\S+ \\(id (\\S+)\\)(?: and the next (\\d+))?.*");
  private static final Pattern REMOVED =
      Pattern.compile("WARN listener (\\w+) was removed, so it will never get (\\d+) .*");

  final FakeTime time = new FakeTime();
  final Random random;
  final List<String> faults = new ArrayList<>();
  final Set<Integer> damaged = new HashSet<>();

  private final Path folder;
  private final List<String> log;
  private final List<Event> published = new ArrayList<>();
  private final Map<String, Integer> numbersById = new HashMap<>();
  private final Map<String, SimulatedListener> listeners = new LinkedHashMap<>();
  private final Map<String, Long> countedAtRemoval = new HashMap<>();
  private final List<Scheduler> schedulers = new ArrayList<>();
  private final List<String> watches = new ArrayList<>(List.of("a", "b"));
  private Health health;
  private Store store;
  private Dispatcher dispatcher;
  private int names;
  private int savedEvents;
  private boolean full;
  private boolean damageWasLogged;
  private byte[] copy;
  private int eventsInCopy;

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
        pass(ofSeconds(random.nextInt(4) == 0 ? random.nextInt(1_200) : 1));
        listeners.values().forEach(this::checkStatus);
        assertThat(health.problems().stream().anyMatch(one -> one.text().startsWith("cannot save")))
            .isEqualTo(store.isFailing());
      }
      healAndCheck();
    } finally {
      Mishaps.kill(store);
    }
  }

  /** If events are due and make no progress, the status is not green. */
  private void checkStatus(SimulatedListener listener) {
    Duration now = time.elapsed();
    boolean waits = listener.outstanding().findAny().isPresent();
    listener.lastProgress = waits ? listener.lastProgress : now;
    boolean isDown = listener.lastCallFailed && listener.mood == Mood.FAILING;
    if (waits && (isDown || now.minus(listener.lastProgress).compareTo(LONGEST_SILENT_WAIT) > 0)) {
      assertThat(hasProblem("listener " + listener.name + " is "))
          .as(listener.name + " makes no progress, so it is a problem")
          .isTrue();
    }
  }

  /**
   * Once every fault is healed, all events have arrived or were given up aloud, and the problems
   * are gone.
   */
  private void healAndCheck() throws Exception {
    setFull(false);
    listeners.values().forEach(listener -> listener.mood = Mood.WELL);
    // A listener that has failed is well again only when it has worked.
    for (String watch : watches) {
      publish(watch, List.of(Event.Type.CREATED));
    }
    pass(ofMinutes(10));
    assertThat(faults).isEmpty();
    for (SimulatedListener listener : listeners.values()) {
      assertThat(listener.outstanding()).as(listener.name).isEmpty();
      assertThat(
              damageWasLogged || listener.gaveUpInBulk || listener.ended.containsAll(listener.due))
          .as("a damaged event is logged")
          .isTrue();
    }
    assertThat(dispatcher.couriers())
        .allMatch(courier -> courier.status().state() instanceof ListenerState.Idle);
    assertThat(Mishaps.historyBytes(store)).isLessThanOrEqualTo(HISTORY_BYTES);
    // A damaged event cannot be healed, so its problem stays for a day.
    assertThat(health.problems())
        .allMatch(problem -> problem.text().contains("is damaged") && !damaged.isEmpty());
  }

  private void step() throws Exception {
    switch (random.nextInt(15)) {
      case 0, 1, 2 -> pick(listeners.values()).mood = pick(List.of(Mood.values()));
      case 3 -> kill();
      case 4 -> {
        changeConfig();
        route();
      }
      case 5 -> time.jump(ofDays(random.nextInt(-400, 400)));
      case 6 -> setFull(!full);
      case 7 -> harmTheState();
      default -> publish(pick(watches), List.of(Event.Type.CREATED, Event.Type.DELETED));
    }
  }

  private void harmTheState() throws Exception {
    if (full) {
      return;
    } else if (random.nextBoolean()) {
      Mishaps.damage(store, random.nextInt(4))
          .ifPresent(json -> damaged.add(Integer.valueOf(json.text("reason").orElseThrow())));
      return;
    }
    PathUtils.delete(random.nextBoolean() ? folder : folder.resolve("watchpot.db"));
    pass(ofSeconds(30));
    assertThat(folder.resolve("watchpot.db")).isNotEmptyFile();
    assertThat(health.notes()).anyMatch(note -> note.text().contains("saved it anew"));
  }

  private void publish(String watch, List<Event.Type> types) throws IOException {
    List<Event> batch = new ArrayList<>();
    for (int i = random.nextInt(8); i >= 0; i--) {
      Event.Builder next =
          Event.builder(pick(types), watch, Path.of("/"))
              .path(Path.of(pick(PATHS)))
              .reason(Integer.toString(events() + 1))
              .time(time.now());
      Event event = (random.nextInt(8) == 0 ? next.from(Path.of(pick(PATHS))) : next).build();
      batch.add(event);
      published.add(event);
      listeners.values().stream()
          .filter(one -> one.route.selection().takes(event))
          .forEach(one -> one.due.add(events()));
    }
    store.load(watch);
    dispatcher.publish(
        watch,
        batch,
        new EventBatch(1, batch).counts(),
        new Checkpoint(Folder.unknown(), Map.of(), time.now(), false));
    noteSaved();
  }

  /**
   * What was never saved, or is newer than a restored copy, is found again by the next sweep as new
   * events.
   */
  private void kill() throws Exception {
    noteSaved();
    Mishaps.kill(store);
    Path file = folder.resolve("watchpot.db");
    if (copy != null && random.nextInt(3) == 0) {
      Files.write(file, copy);
      savedEvents = eventsInCopy;
    } else if (random.nextBoolean()) {
      copy = Files.readAllBytes(file);
      eventsInCopy = savedEvents;
    }
    full = false;
    time.advance(ofHours(random.nextInt(30)));
    listeners.values().forEach(listener -> listener.restart(savedEvents));
    if (random.nextInt(3) == 0) {
      changeConfig();
    }
    start();
  }

  private void start() throws Exception {
    schedulers.clear();
    Scheduler timers = scheduler();
    health = new Health(time);
    store = Store.open(folder, timers, time, health);
    store.observe(() -> {}, lost -> faults.add(lost.toString()));
    var follower =
        new LogFollower(
            store,
            events -> events.forEach(event -> numbersById.put(event.id(), number(event))),
            Runnable::run,
            health,
            time);
    dispatcher =
        new Dispatcher(new Courier.Shared(store, timers, health, time), follower, this::scheduler);
    follower.catchUp();
    route();
  }

  private void route() throws Exception {
    List<SimulatedListener> gone =
        listeners.values().stream().filter(one -> one.route == null).toList();
    listeners.values().removeAll(gone);
    var plan =
        new Plan(
            List.of(),
            listeners.values().stream().map(one -> one.route).toList(),
            List.of(),
            new Retention(ofDays(30), HISTORY_BYTES),
            null);
    for (Courier removed : dispatcher.route(plan)) {
      removed.close(time.nanoTime(), true);
    }
    readLog();
    gone.forEach(
        one ->
            assertThat(countedAtRemoval.getOrDefault(one.name, 0L))
                .as("the removed " + one.name)
                .isGreaterThanOrEqualTo(one.outstanding().count()));
  }

  /** Renames a watch, and adds, renames or removes a listener. */
  private void changeConfig() {
    watches.set(random.nextInt(2), "w" + ++names);
    listeners.values().forEach(this::configure);
    boolean removes = listeners.size() > 2 || random.nextBoolean();
    if (removes) {
      pick(listeners.values()).route = null;
    }
    if ((removes && listeners.size() == 1) || random.nextBoolean()) {
      addListener();
    }
  }

  private void addListener() {
    var listener = new SimulatedListener("l" + ++names, this);
    listeners.put(listener.name, listener);
    configure(listener);
  }

  private void configure(SimulatedListener listener) {
    var selection =
        new Selection(
            random.nextBoolean() ? Set.of() : Set.of(pick(watches)),
            random.nextBoolean() ? Event.Type.changes() : Set.of(Event.Type.CREATED));
    Duration giveUpAfter =
        pick(List.of(Duration.ZERO, ofMinutes(3), ofHours(24), ofHours(24), Watch.NEVER));
    var waits =
        new Waits(
            ofSeconds(pick(List.of(0, 0, 10))), ofMinutes(1), ofSeconds(pick(List.of(0, 0, 100))));
    boolean keepsOrder = random.nextInt(6) == 0;
    listener.route =
        new Route(
            listener.name,
            listener,
            selection,
            random.nextBoolean(),
            ofSeconds(30),
            giveUpAfter,
            Filter.NONE,
            waits,
            keepsOrder);
    listener.wasEverAllowedToSetAside |= !keepsOrder && !giveUpAfter.equals(Watch.NEVER);
  }

  private void setFull(boolean wanted) throws Exception {
    noteSaved();
    full = wanted;
    Mishaps.setFull(store, wanted);
  }

  private void noteSaved() {
    savedEvents = store.isFailing() ? savedEvents : events();
  }

  private void pass(Duration span) throws Exception {
    Duration end = time.elapsed().plus(span);
    do {
      time.advance(Durations.min(span, ofSeconds(45)));
      for (Scheduler scheduler : List.copyOf(schedulers)) {
        runWhatIsDue(scheduler);
      }
    } while (time.elapsed().compareTo(end) < 0);
    readLog();
  }

  /** Lets time pass inside a listener that ignores its interrupt. Only the timers run meanwhile. */
  void hang(Duration span) throws Exception {
    time.advance(span);
    Handle<?> now = schedulers.get(0).after(Duration.ZERO, () -> {});
    while (!now.isDone()) {
      try {
        now.await();
      } catch (InterruptedException e) {
        continue;
      }
    }
    Thread.interrupted();
  }

  private static void runWhatIsDue(Scheduler scheduler) throws Exception {
    Handle<?> now = scheduler.after(Duration.ZERO, () -> {});
    if (!now.isDone()) {
      now.await();
    }
  }

  void readLog() {
    for (String line : log) {
      Matcher gaveUp = GAVE_UP.matcher(line);
      Matcher removed = REMOVED.matcher(line);
      damageWasLogged |= line.startsWith("ERROR") && line.contains("damaged");
      if (gaveUp.matches()) {
        SimulatedListener listener = listeners.get(gaveUp.group(1));
        assertThat(listener.route.giveUpAfter()).as(line).isNotEqualTo(Watch.NEVER);
        int first = numbersById.get(gaveUp.group(2));
        listener.ended.add(first);
        listener.gaveUpInBulk |= gaveUp.group(3) != null;
        listener.due.tailSet(first, false).stream()
            .filter(number -> !damaged.contains(number))
            .limit(Long.parseLong(requireNonNullElse(gaveUp.group(3), "0")))
            .forEach(listener.ended::add);
        listener.lastProgress = time.elapsed();
        listener.lastCallFailed = false;
      } else if (removed.matches()) {
        countedAtRemoval.put(removed.group(1), Long.valueOf(removed.group(2)));
      }
    }
    log.clear();
  }

  int events() {
    return published.size();
  }

  boolean hasProblem(String start) {
    return health.problems().stream().anyMatch(problem -> problem.text().startsWith(start));
  }

  /** Returns whether two events must keep their order. */
  boolean areRelated(int one, int other) {
    return paths(one).anyMatch(a -> paths(other).anyMatch(b -> a.startsWith(b) || b.startsWith(a)));
  }

  private Stream<Path> paths(int number) {
    return Stream.concat(
        Stream.of(published.get(number - 1).path()), published.get(number - 1).from().stream());
  }

  private Scheduler scheduler() {
    schedulers.add(Scheduler.blocking(time));
    return schedulers.get(schedulers.size() - 1);
  }

  private <T> T pick(Collection<T> choices) {
    return List.copyOf(choices).get(random.nextInt(choices.size()));
  }

  static int number(Event event) {
    return Integer.parseInt(event.reason().orElseThrow());
  }
}
