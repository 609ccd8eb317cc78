package dev.watchpot.deliver.delivery;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.state.ListenerProgress;
import dev.watchpot.testing.FakeTime;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class FailureClockTest {
  private static final Duration LIMIT = ofSeconds(256);
  private final FakeTime time = new FakeTime();

  @Test
  void onlyTheTimeOfFailureAgesAnEvent() {
    var ages = new FailureClock(2, new ListenerProgress.Attempts(0, 0, 0), time);
    time.advance(ofDays(1));
    failFor(ages, ofSeconds(255));
    time.advance(ofDays(1));
    assertThat(ages.olderThan(LIMIT, 2)).isZero();

    failFor(ages, ofSeconds(1));
    assertThat(ages.olderThan(LIMIT, 2)).isEqualTo(2);
    assertThat(ages.olderThan(LIMIT, 1)).isEqualTo(1);
  }

  @Test
  void aLaterEventHasItsOwnAgeWhichErrsOnTheYoungSide() {
    var ages = new FailureClock(2, new ListenerProgress.Attempts(0, 0, 0), time);
    failFor(ages, ofSeconds(100));
    ages.add(3, LIMIT);
    ages.add(1, LIMIT);
    failFor(ages, LIMIT);

    assertThat(ages.olderThan(LIMIT, 6)).isEqualTo(2);
    assertThat(ages.oldest(6, 1)).isEqualTo(new ListenerProgress.Attempts(2, 356_000, 1));
    assertThat(ages.oldest(4, 0)).isEqualTo(new ListenerProgress.Attempts(4, 255_000, 0));
    failFor(ages, ofSeconds(1));
    assertThat(ages.olderThan(LIMIT, 4)).isEqualTo(4);
  }

  @Test
  void theAgeOfTheOldestOutlivesARestart() {
    var ages = new FailureClock(5, new ListenerProgress.Attempts(2, 250_000, 0), time);
    failFor(ages, ofSeconds(6));

    assertThat(ages.olderThan(LIMIT, 5)).isEqualTo(2);
  }

  private void failFor(FailureClock ages, Duration spell) {
    ages.start(time.nanoTime());
    time.advance(spell);
    ages.stop();
  }
}
