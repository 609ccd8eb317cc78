package dev.watchpot.watch.packages;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.FakeTime;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RunTrackerTest implements RunObserver {
  private final FakeTime time = new FakeTime();
  private final List<String> heard = new ArrayList<>();
  private final List<Runnable> threads = new ArrayList<>();
  private final RunTracker tracker =
      new RunTracker(this::isLocked, () -> {}, this, threads::add, time);

  @Test
  void aLockThatIsTakenAgainWhileTheWatchesReportBelongsToTheSameRun() {
    assertThat(isLocked()).isTrue();
    threads.remove(0).run();

    assertThat(heard).containsExactly("began at 0", "reports at 5", "reports at 9", "ended at 11");
    assertThat(threads).isEmpty();
    ManagerRun run = tracker.latest().orElseThrow();
    assertThat(run.covers(time.now().minusSeconds(2).toEpochMilli())).isTrue();
    assertThat(run.covers(time.now().toEpochMilli())).isFalse();
    assertThat(tracker.ranAt(time.now().toEpochMilli()).id()).isNotEqualTo(run.id());
  }

  @ParameterizedTest
  @CsvSource({
    "1.9, 1.10",
    "1.0~rc1, 1.0",
    "1.0, 1.0+b1",
    "1.0-9, 1.0.1-1",
    "9, 1:1",
    "1.0a, 1.0+",
    "1-2+deb12u9, 1-2+deb12u10"
  })
  void versionsHaveDpkgsOrder(String older, String newer) {
    assertThat(VersionOrder.isOlder(older, newer)).isTrue();
    assertThat(VersionOrder.isOlder(newer, older)).isFalse();
  }

  private boolean isLocked() {
    long second = time.elapsed().toSeconds();
    boolean locked = second < 5 || (second >= 6 && second < 9);
    if (locked) {
      tracker.ranAt(time.now().toEpochMilli());
    }
    return locked;
  }

  @Override
  public void began() {
    heard.add("began at " + time.elapsed().toSeconds());
  }

  @Override
  public void awaitReports() {
    heard.add("reports at " + time.elapsed().toSeconds());
    time.advance(ofSeconds(2));
  }

  @Override
  public void ended() {
    heard.add("ended at " + time.elapsed().toSeconds());
  }
}
