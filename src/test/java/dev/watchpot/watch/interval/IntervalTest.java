package dev.watchpot.watch.interval;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.workers.WorkerPool;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class IntervalTest {
  private static final Traits SHARE = Traits.of("nfs");
  private final ThreadLocal<Long> cpu = ThreadLocal.withInitial(() -> 0L);
  private final Budgets budgets = new Budgets(cpu::get);

  @Test
  void aDearFirstSweepSetsNoLongInterval() {
    assertThat(new Tree(10).sweep(400, 900)).isEqualTo(1);
    assertThat(new Tree(200_000).sweep(9_000, 60_000)).isEqualTo(26);
  }

  @Test
  void itFollowsATreeThatGrowsAndShrinks() {
    var tree = new Tree(20_000);
    assertThat(Stream.of(100, 30, 300, 300, 30, 3).map(millis -> tree.sweep(millis, millis)))
        .containsExactly(3L, 2L, 18L, 18L, 2L, 1L);
  }

  @Test
  void workBetweenSweepsIsNotCharged() throws Exception {
    var tree = new Tree(10);
    tree.sweep(1, 1);
    tree.work(60_000);
    spend(60_000);
    assertThat(tree.sweep(1, 1)).isEqualTo(1);
  }

  @Test
  void aHugeWatchStarvesNoSmallOne() {
    var huge = new Tree(2_000_000);
    var small = new Tree(2_000);
    for (int round = 0; round < 3; round++) {
      huge.sweep(3_000, 3_000);
      assertThat(small.sweep(4, 4)).isEqualTo(1);
    }
    assertThat(huge.sweep(3_000, 3_000)).isEqualTo(231);
    small.interval.close();
    assertThat(huge.sweep(3_000, 3_000)).isEqualTo(177);
  }

  @Test
  void anyMixOfWatchesStaysWithinTwoPercent() {
    var random = new Random(1);
    for (int count : List.of(2, 7, 300)) {
      List<Tree> trees = Stream.generate(() -> new Tree(100)).limit(count).toList();
      double[] millis = random.doubles(count, -1, 3.5).map(power -> Math.pow(10, power)).toArray();
      double share = 0;
      for (int round = 0; round < 3; round++) {
        share = 0;
        for (int i = 0; i < count; i++) {
          share += millis[i] / 1_000 / trees.get(i).sweep(millis[i], 0);
        }
      }
      assertThat(share).isBetween(0.01, 0.02);
      trees.forEach(tree -> tree.interval.close());
    }
  }

  @Test
  void sharesAreBusyForATenthOfTheTimeAtMost() {
    var one = new Tree(1_000, SHARE);
    assertThat(one.sweep(5, 3_000)).isEqualTo(30);
    assertThat(new Tree(1_000, SHARE).sweep(5, 3_000)).isEqualTo(60);
    assertThat(one.sweep(5, 3_000)).isEqualTo(60);
    assertThat(new Tree(10).sweep(1, 1)).isEqualTo(1);
  }

  @Test
  void aServerThatHangsOnceSetsNoLongInterval() {
    var tree = new Tree(100, SHARE);
    tree.outage = true;
    assertThat(tree.sweep(1, 30_000)).isEqualTo(1);
    tree.outage = false;
    assertThat(Stream.of(200, 200, 29_000, 200).map(millis -> tree.sweep(1, millis)))
        .containsOnly(2L);
  }

  @Test
  void aDiskThatStaysSlowGetsRest() {
    var tree = new Tree(100);
    assertThat(Stream.of(5_000, 5_000).map(millis -> tree.sweep(1, millis)))
        .containsExactly(1L, 50L);
  }

  private void spend(double millis) {
    cpu.set(cpu.get() + (long) (millis * 1e6));
  }

  private final class Tree {
    final WorkerPool workers = new WorkerPool();
    final Interval interval =
        new Interval(Watch.of(Path.of("/w")).autoInterval().build(), budgets, workers.meter());
    final long entries;
    final Traits traits;
    boolean outage;

    Tree(long entries) {
      this(entries, Traits.LOCAL);
    }

    Tree(long entries, Traits traits) {
      this.entries = entries;
      this.traits = traits;
      interval.open();
    }

    /** Spends half of the CPU time in a worker. Returns the next interval in seconds. */
    long sweep(double cpuMillis, long wallMillis) {
      interval.rest();
      spend(cpuMillis / 2);
      try {
        work(cpuMillis / 2);
      } catch (InterruptedException e) {
        throw new AssertionError(e);
      }
      interval.swept(wallMillis * 1_000_000, entries, outage);
      return interval.get().toSeconds();
    }

    void work(double millis) throws InterruptedException {
      WorkerPool.Jobs jobs = workers.new Jobs();
      jobs.add(traits, worker -> spend(millis));
      jobs.run();
    }
  }
}
