package dev.watchpot.cli;

import dev.watchpot.text.Durations;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.TemporalAccessor;

/** The times that {@code history} takes: a duration ago, a date, or a date and time. */
final class Moments {
  private Moments() {}

  /** Returns the first moment that {@code text} covers. */
  static Instant start(String text, ZonedDateTime now) {
    String word = text.strip();
    try {
      if (isDate(word)) {
        return LocalDate.parse(word).atStartOfDay(now.getZone()).toInstant();
      } else if (word.matches("\\d{4}-.*")) {
        TemporalAccessor time =
            DateTimeFormatter.ISO_DATE_TIME.parseBest(
                word.replaceFirst(" +", "T"), ZonedDateTime::from, LocalDateTime::from);
        return time instanceof LocalDateTime local
            ? local.atZone(now.getZone()).toInstant()
            : Instant.from(time);
      }
      Duration ago = Durations.parse(word.replaceFirst(" +ago$", ""));
      return now.toInstant().minusNanos(Durations.nanos(ago));
    } catch (DateTimeParseException | IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a time; write it like 2h, 2026-12-21 or '2026-12-21 18:30'", e);
    }
  }

  /** Returns the last moment that {@code text} covers: a date counts to its end. */
  static Instant end(String text, ZonedDateTime now) {
    Instant start = start(text, now);
    return isDate(text.strip())
        ? start.atZone(now.getZone()).plusDays(1).toInstant().minusMillis(1)
        : start;
  }

  private static boolean isDate(String word) {
    return word.matches("\\d{4}-\\d\\d-\\d\\d");
  }
}
