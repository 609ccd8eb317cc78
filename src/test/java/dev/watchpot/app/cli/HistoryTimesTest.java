package dev.watchpot.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HistoryTimesTest {
  private static final ZonedDateTime NOW = ZonedDateTime.parse("2026-12-21T12:00+01:00");

  @ParameterizedTest
  @CsvSource({
    "2h, 2026-12-21T09:00:00Z, 2026-12-21T09:00:00Z",
    "2026-12-20, 2026-12-19T23:00:00Z, 2026-12-20T22:59:59.999Z",
    "Yesterday, 2026-12-19T23:00:00Z, 2026-12-20T22:59:59.999Z",
    "9:15, 2026-12-21T08:15:00Z, 2026-12-21T08:15:00Z",
    "22:00, 2026-12-20T21:00:00Z, 2026-12-21T21:00:00Z",
    "2026-12-20 18:30, 2026-12-20T17:30:00Z, 2026-12-20T17:30:00Z",
    "2026-12-20T18:30:01.5Z, 2026-12-20T18:30:01.5Z, 2026-12-20T18:30:01.5Z"
  })
  void readsATime(String text, Instant start, Instant end) {
    assertThat(HistoryTimes.start(text, NOW)).isEqualTo(start);
    assertThat(HistoryTimes.end(text, "", NOW)).isEqualTo(end);
  }

  @ParameterizedTest
  @ValueSource(strings = {"last night", "2026-13-01"})
  void refusesTheRest(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> HistoryTimes.start(text, NOW))
        .withMessageContaining("write it like");
  }

  @ParameterizedTest
  @CsvSource({"00:00, 01:00", "23:00, 23:59:59", "23:30, 00:30"})
  void twoTimesOfDayAreLessThanADayApart(String since, String until) {
    assertThat(
            Duration.between(HistoryTimes.start(since, NOW), HistoryTimes.end(until, since, NOW)))
        .isBetween(Duration.ofMinutes(59), Duration.ofHours(1));
  }
}
