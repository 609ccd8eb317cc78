package dev.watchpot.engine;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Durations;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.state.Mishaps;
import dev.watchpot.state.Retention;
import dev.watchpot.state.Selection;
import dev.watchpot.state.Store;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.watch.hints.InotifyHints;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;

/** One seeded life of a whole engine: random settings, edits, outages, reloads and kills. */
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

  private final FakeTime time = new FakeTime();
  private final SteppedTime stepped = new SteppedTime(time);
  private final List<Scheduler> schedulers = new ArrayList<>();
  private final Random random;
  private final Path state;
  private final List<String> log;
  private final World world;
  private final Watch.Compare compare;
  private final Boredom boredom;
  private final Replay replay;
  private Engine engine;
  private Watch watch;
  private boolean skipsScratchFiles;
  private boolean outage;
  private Instant lastUpset;

  WatchSimulation(long seed, Path state, List<String> log) throws IOException {
    // The first numbers of neighbouring seeds are much alike.
    random = new Random(new SplittableRandom(seed).nextLong());
    this.log = log;
    // Saving takes most of the time, so only some lives have it, and with it kills and stops.
    this.state = random.nextInt(4) == 0 ? state : null;
    compare = pick(Watch.Compare.values());
    world = new World(time, random, compare);
    boredom =
        pick(
            Boredom.NEVER,
            Boredom.ALERT,
            Boredom.ALERT,
            this.state == null ? Boredom.ALERT : Boredom.STOP);
    replay = new Replay(world, compare, BORED_AFTER, time.now());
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

  /** Returns how many events have shown text. */
  int diffs() {
    return replay.diffs();
  }

  private void step() throws Exception {
    switch (state == null ? random.nextInt(1, 12) : random.nextInt(-1, 12)) {
      case -1, 0 -> {
        world.note("kill");
        kill();
        edit();
        time.advance(ofSeconds(random.nextInt(12)));
        start();
      }
      case 1 -> apply();
      case 2 -> changePatterns();
      case 3 -> setOutage(!outage);
      case 4 -> {
        edit();
        for (int stirs = 0; stirs < 4; stirs++) {
          pass(ofMillis(1_500));
          world.stir();
        }
      }
      default -> edit();
    }
  }

  private void edit() throws IOException {
    for (int edits = random.nextInt(3); edits >= 0; edits--) {
      world.edit();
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
    if (skipsScratchFiles && log.stream().noneMatch(line -> line.contains("no longer watched"))) {
      replay.assertLeadsToTheTruth(WatchSimulation::isScratch);
    }
    replay.takeAsGiven(WatchSimulation::isScratch);
  }

  private void rest() throws Exception {
    setOutage(false);
    world.closeAll();
    pass(REST);
    replay.assertLeadsToTheTruth(this::isCovered);
  }

  private void setOutage(boolean wanted) {
    if (outage != wanted) {
      outage = wanted;
      world.note("outage " + wanted);
      world.disk.fail(wanted ? new String[] {"/w/b"} : new String[0]);
      lastUpset = time.now();
    }
  }

  private void start() throws Exception {
    schedulers.clear();
    engine =
        new Engine(
            state,
            EventLog.NONE,
            false,
            new Machine(
                stepped, this::scheduler, files -> world.disk, InotifyHints::open, () -> 0));
    apply();
  }

  /** Draws new settings, and puts them in force. */
  private void apply() throws Exception {
    boolean heldOpenFiles = watch == null || holdsOpenFiles();
    Watch.Builder builder = Watch.of(world.top).instant(false);
    watch =
        (random.nextInt(4) == 0 ? builder.autoInterval() : builder.interval(INTERVAL))
            .compare(compare)
            .exclude(skipsScratchFiles ? new String[] {"*.tmp"} : new String[0])
            .settle(ofSeconds(pick(0, 1, 3)))
            .settleMax(pick(Watch.NEVER, Watch.NEVER, SETTLE_MAX))
            .waitForClose(random.nextBoolean())
            .diff(pick(Watch.Diff.NONE, Watch.Diff.PUBLIC, Watch.Diff.PUBLIC))
            .boredAfter(boredom == Boredom.NEVER ? Watch.NEVER : BORED_AFTER)
            .whenBored(boredom == Boredom.STOP ? Watch.WhenBored.STOP : Watch.WhenBored.ALERT)
            .build();
    world.note(
        "apply "
            + List.of(
                compare,
                boredom,
                watch.autoInterval(),
                watch.exclude(),
                watch.settle(),
                Durations.format(watch.settleMax()),
                watch.waitForClose(),
                watch.diff()));
    replay.expectOpenFilesHeld(time.now(), heldOpenFiles && holdsOpenFiles());
    var route = new Route("replay", replay, Selection.ALL, false, ofHours(1), Duration.ZERO);
    var plan = new Plan(List.of(watch), List.of(route), List.of(), Retention.DEFAULT, "host");
    stepped.disturb(
        () -> {
          engine.apply(plan);
          return null;
        },
        this::hasStopped);
    deliver();
    time.advance(ofMillis(1));
    replay.expectOpenFilesHeld(time.now(), holdsOpenFiles());
    lastUpset = time.now();
  }

  private void pass(Duration span) throws Exception {
    stepped.pass(span, this::hasStopped);
    deliver();
    if (hasStopped()) {
      if (boredom != Boredom.STOP) {
        // This throws what has made the watch fail.
        engine.await();
        throw new AssertionError("the watch has stopped");
      }
      replay.assertLeadsToTheTruth(this::isCovered);
      kill();
      start();
    }
    Instant lastStir = Collections.max(List.of(lastUpset, world.lastEdit(), replay.lastChange()));
    if (boredom == Boredom.ALERT && time.now().isAfter(lastStir.plus(BORED_AFTER).plus(REST))) {
      assertThat(replay.isBored()).as("the alarm has rung").isTrue();
    }
  }

  private void deliver() throws Exception {
    for (Scheduler scheduler : schedulers) {
      scheduler.after(Duration.ZERO, () -> {}).await();
    }
  }

  private void kill() throws Exception {
    if (state != null) {
      var store = Engine.class.getDeclaredField("store");
      store.setAccessible(true);
      Mishaps.kill((Store) store.get(engine));
    }
    engine.close();
  }

  private boolean hasStopped() {
    return engine.report().watches().get(0).state() == Report.State.STOPPED;
  }

  private boolean holdsOpenFiles() {
    return watch.waitForClose() && watch.settleMax().equals(Watch.NEVER);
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
