package dev.watchpot.engine;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.base.health.Health;
import dev.watchpot.base.text.Durations;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.state.Mishaps;
import dev.watchpot.state.Retention;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Store;
import dev.watchpot.testing.FakeHints;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.pending.WaitReason;
import dev.watchpot.watch.planned.Window;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;

/**
 * One seeded life of a whole engine, with one or two watches of the same tree. It draws settings,
 * edits, hints, outages, planned work, a package manager, reloads, stops and kills.
 */
final class WatchSimulation {
  private static final int STEPS = 12;
  private static final Duration INTERVAL = ofSeconds(2);
  private static final Duration BORED_AFTER = ofSeconds(8);
  private static final Duration SETTLE_MAX = ofSeconds(5);

  /** By then all that is still and closed has been reported. */
  private static final Duration REST = ofSeconds(10);

  private enum Boredom {
    NEVER,
    ALERT,
    STOP
  }

  /** A watch, and the listener that checks its events. */
  private final class Watched {
    final String name;
    final Boredom boredom;
    final boolean checksPackages = random.nextInt(3) == 0;
    final Replay replay = new Replay(world, compare, BORED_AFTER, time.now());
    Watch watch;

    Watched(String name, Boredom boredom) throws IOException {
      this.name = name;
      this.boredom = boredom;
    }

    void drawSettings() {
      boolean heldOpenFiles = watch == null || holdsOpenFiles();
      Watch.Builder builder = Watch.of(world.top).name(name).instant(random.nextInt(3) == 0);
      watch =
          (random.nextInt(4) == 0 ? builder.autoInterval() : builder.interval(INTERVAL))
              .compare(compare)
              .packages(checksPackages)
              .exclude(skipsScratchFiles ? new String[] {"*.tmp"} : new String[0])
              .settle(ofSeconds(pick(0, 1, 3)))
              .settleMax(pick(Watch.NEVER, Watch.NEVER, SETTLE_MAX))
              .waitForClose(random.nextBoolean())
              .diff(pick(Watch.Diff.NONE, Watch.Diff.PUBLIC, Watch.Diff.PUBLIC))
              .boredAfter(boredom == Boredom.NEVER ? Watch.NEVER : BORED_AFTER)
              .whenBored(boredom == Boredom.STOP ? Watch.WhenBored.STOP : Watch.WhenBored.ALERT)
              .build();
      world.note(
          "[%s] %s, %s, auto %s, instant %s, packages %s, exclude %s, settle %s to %s, close %s, diff %s"
              .formatted(
                  name,
                  compare,
                  boredom,
                  watch.autoInterval(),
                  watch.instant(),
                  checksPackages,
                  watch.exclude(),
                  watch.settle(),
                  Durations.format(watch.settleMax()),
                  watch.waitForClose(),
                  watch.diff()));
      replay.expectOpenFilesHeld(time.now(), heldOpenFiles && holdsOpenFiles());
    }

    /**
     * A version that has waited for the package manager is reported even if the file is open again.
     */
    boolean holdsOpenFiles() {
      return watch.waitForClose() && watch.settleMax().equals(Watch.NEVER) && !checksPackages;
    }

    Route route() {
      return new Route(
          name,
          replay,
          new Selection(Set.of(name), Selection.ALL.types()),
          false,
          ofHours(1),
          Duration.ZERO);
    }
  }

  private final FakeTime time = new FakeTime();
  private final SteppedTime stepped = new SteppedTime(time, this::running);
  private final List<Scheduler> schedulers = new ArrayList<>();
  private final FakePackages packages = new FakePackages();
  private final List<Watched> watches = new ArrayList<>();
  private final Random random;
  private final Path state;
  private final List<String> log;
  private final World world;
  private final Watch.Compare compare;

  private Engine engine;
  private boolean skipsScratchFiles;
  private boolean outage;
  private long windows;
  private Instant lastUpset;

  WatchSimulation(long seed, Path state, List<String> log) throws IOException {
    // The first numbers of neighbouring seeds are much alike.
    random = new Random(new SplittableRandom(seed).nextLong());
    this.log = log;
    // Saving takes most of the time, so only some lives have it, and with it kills and stops.
    this.state = random.nextInt(4) == 0 ? state : null;
    compare = pick(Watch.Compare.values());
    world = new World(time, random, compare);
    world.history.forget();
    watches.add(
        new Watched(
            "one",
            pick(
                Boredom.NEVER,
                Boredom.ALERT,
                Boredom.ALERT,
                this.state == null ? Boredom.ALERT : Boredom.STOP)));
    // Once the first has stopped, a restart follows, and that would cut the waits of a second
    // short.
    if (random.nextInt(4) == 0 && watches.get(0).boredom != Boredom.STOP) {
      watches.add(new Watched("two", Boredom.NEVER));
    }
    skipsScratchFiles = random.nextBoolean();
  }

  void run() throws Exception {
    start();
    try {
      for (int step = 0; step < STEPS; step++) {
        step();
        pass(
            random.nextInt(10) == 0
                ? BORED_AFTER.plus(REST).plusSeconds(1)
                : ofMillis(pick(0, 300, 900, 2_500)));
      }
      rest();
    } catch (AssertionError e) {
      throw new AssertionError(e.getMessage() + "\n" + String.join("\n", world.diary), e);
    } finally {
      kill();
    }
  }

  /**
   * Returns how many events have shown text, how many had to have a label, and how many had to be
   * offline.
   */
  List<Integer> checked() {
    List<Integer> required = world.history.required();
    return List.of(watches.get(0).replay.diffs(), required.get(0), required.get(1));
  }

  private void step() throws Exception {
    switch (random.nextInt(state == null ? 1 : -3, 16)) {
      case -3, -2, -1, 0 -> restart();
      case 1, 2 -> apply();
      case 3 -> changePatterns();
      case 4 -> setOutage(!outage);
      case 5 -> {
        edit();
        for (int stirs = 0; stirs < 4; stirs++) {
          pass(ofMillis(1_500));
          world.stir();
        }
      }
      case 6, 7 -> openOrCloseWindow();
      case 8, 9 -> {
        packages.locked = random.nextInt(4) > 0;
        packages.database += random.nextInt(2);
        world.note("locked " + packages.locked);
        edit();
      }
      default -> edit();
    }
  }

  private void edit() throws IOException {
    for (int edits = random.nextInt(3); edits >= 0; edits--) {
      world.edit();
    }
  }

  private void restart() throws Exception {
    if (random.nextBoolean()) {
      world.note("kill");
      kill();
    } else {
      world.note("stop");
      engine.close();
    }
    edit();
    time.advance(ofSeconds(random.nextInt(12)));
    start();
  }

  private void openOrCloseWindow() throws Exception {
    world.disk.onRead(path -> {});
    if (world.history.label() == null) {
      if (random.nextBoolean()) {
        rest();
      }
      String label = "work" + ++windows;
      world.note("open " + label);
      stepped.disturb(
          () ->
              engine.expect(
                  new Window(
                      windows,
                      label,
                      List.of(),
                      time.now(),
                      time.now().plus(ofHours(1)),
                      "root",
                      null)));
      world.history.setLabel(label);
      pass(Duration.ZERO);
      edit();
    } else {
      world.note("close the window");
      stepped.disturb(() -> engine.endWindows(window -> true));
      world.history.setLabel(null);
    }
  }

  private void changePatterns() throws Exception {
    // What a watch starts to cover is taken as given, and that must not mix with changes.
    if (skipsScratchFiles) {
      rest();
    }
    setOutage(false);
    world.disk.onRead(path -> {});
    log.clear();
    skipsScratchFiles = !skipsScratchFiles;
    apply();
    for (Watched one : watches) {
      if (skipsScratchFiles && log.stream().noneMatch(line -> line.contains("no longer watched"))) {
        one.replay.assertLeadsToTheTruth(WatchSimulation::isScratch);
      }
      one.replay.takeAsGiven(WatchSimulation::isScratch);
    }
  }

  private void rest() throws Exception {
    setOutage(false);
    packages.locked = false;
    world.closeAll();
    pass(REST);
    for (Watched one : watches) {
      one.replay.assertLeadsToTheTruth(this::isCovered);
      one.replay.assertNothingIsHidden();
    }
    assertThat(engine.report().watches())
        .allMatch(watch -> watch.held().isEmpty(), "holds nothing");
    world.history.forget();
  }

  private void setOutage(boolean wanted) {
    if (outage != wanted) {
      outage = wanted;
      world.note("outage " + wanted);
      world.disk.fail(wanted ? new String[] {"/w/b"} : new String[0]);
      world.history.hide(world.top.resolve("b"));
      lastUpset = time.now();
    }
  }

  private void start() throws Exception {
    schedulers.clear();
    world.disk.onRead(path -> {});
    world.note("start");
    world.history.noteRestart(time.now());
    engine =
        new Engine(
            state,
            EventLog.NONE,
            false,
            new Health(time),
            new Machine(
                stepped,
                this::scheduler,
                () -> new WorkerPool(Runnable::run),
                files -> world.disk,
                this::hints,
                (real, source, workers) -> packages,
                () -> 0));
    apply();
  }

  /** Draws new settings, and puts them in force. */
  private void apply() throws Exception {
    if (watches.size() > 1) {
      // Their first sweeps run side by side, so an edit in one would fall into the other.
      world.disk.onRead(path -> {});
    }
    watches.forEach(Watched::drawSettings);
    var plan =
        new Plan(
            watches.stream().map(one -> one.watch).toList(),
            watches.stream().map(Watched::route).toList(),
            List.of(),
            Retention.DEFAULT,
            "host");
    stepped.disturb(
        () -> {
          engine.apply(plan);
          return null;
        });
    deliver();
    time.advance(ofMillis(1));
    watches.forEach(one -> one.replay.expectOpenFilesHeld(time.now(), one.holdsOpenFiles()));
    lastUpset = time.now();
  }

  private void pass(Duration span) throws Exception {
    stepped.pass(span);
    deliver();
    noteWhatWaitsForPackages();
    Watched first = watches.get(0);
    if (running() < watches.size()) {
      if (field("failure") instanceof Throwable failure) {
        throw new AssertionError("a watch has failed", failure);
      }
      assertThat(first.boredom).as("a watch has stopped").isEqualTo(Boredom.STOP);
      first.replay.assertLeadsToTheTruth(this::isCovered);
      kill();
      start();
    }
    Instant lastStir =
        Collections.max(List.of(lastUpset, world.lastEdit(), first.replay.lastChange()));
    if (first.boredom == Boredom.ALERT
        && time.now().isAfter(lastStir.plus(BORED_AFTER).plus(REST))) {
      assertThat(first.replay.isBored()).as("the alarm has rung").isTrue();
    }
  }

  /**
   * The monitor looks at such a path twice a second, so after a second it knows the present
   * version.
   */
  private void noteWhatWaitsForPackages() throws IOException {
    if (packages.locked
        && !outage
        && time.now()
            .isAfter(Collections.max(List.of(lastUpset, world.lastEdit())).plusSeconds(1))) {
      List<Report.OfWatch> reports = engine.report().watches();
      world
          .tree()
          .forEach(
              (path, look) -> {
                for (int i = 0; i < reports.size() && !isScratch(path); i++) {
                  if (reports
                      .get(i)
                      .held()
                      .why(path.toString())
                      .equals(Optional.of(WaitReason.PACKAGE_MANAGER))) {
                    watches.get(i).replay.expectEventWith(look.text());
                  }
                }
              });
    }
  }

  private void deliver() throws Exception {
    for (Scheduler scheduler : schedulers) {
      scheduler.after(Duration.ZERO, () -> {}).await();
    }
  }

  private void kill() throws Exception {
    if (state != null) {
      Mishaps.kill((Store) field("store"));
    }
    engine.close();
  }

  private Object field(String name) throws ReflectiveOperationException {
    var field = Engine.class.getDeclaredField(name);
    field.setAccessible(true);
    return field.get(engine);
  }

  private int running() {
    return (int)
        engine.report().watches().stream()
            .filter(watch -> watch.state() != Report.State.STOPPED)
            .count();
  }

  private Hints hints(Watch watch, Scope scope, Source source, Runnable onHint) {
    var hints = new FakeHints(onHint);
    if (!watch.instant()) {
      return Hints.NONE;
    }
    world.hints.put(watch.name(), hints);
    return hints;
  }

  private boolean isCovered(Path path) {
    return !skipsScratchFiles || !isScratch(path);
  }

  private static boolean isScratch(Path path) {
    return path.toString().contains(".tmp");
  }

  private Scheduler scheduler() {
    schedulers.add(Scheduler.blocking(time));
    return schedulers.get(schedulers.size() - 1);
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
