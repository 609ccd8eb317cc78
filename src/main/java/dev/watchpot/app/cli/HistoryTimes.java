package dev.watchpot.app.cli;

import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.UsageException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.time.temporal.TemporalAccessor;

/** The times that {@code history} takes: a duration ago, a day, a time of day, or both. */
final class HistoryTimes {
  private HistoryTimes() {}

  /** Returns the first moment that {@code text} covers. */
  static Instant start(String text, ZonedDateTime now) {
    String word = withDate(text, now);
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
      throw new UsageException(
          "'"
              + text
              + "' is not a time; write it like 2h, yesterday, 18:30, 2026-12-21 or '2026-12-21 18:30'");
    }
  }

  /**
   * Returns the last moment that {@code text} covers. A date counts to its end. A time of day is
   * the first one after {@code since}, if that is a time of day too.
   */
  static Instant end(String text, String since, ZonedDateTime now) {
    if (!isTimeOfDay(text)) {
      Instant start = start(text, now);
      return isDate(withDate(text, now))
          ? start.atZone(now.getZone()).plusDays(1).toInstant().minusMillis(1)
          : start;
    }
    Instant from = isTimeOfDay(since) ? start(since, now) : Instant.MIN;
    ZonedDateTime day = isTimeOfDay(since) ? from.atZone(now.getZone()) : now;
    Instant end = start("today " + text.strip(), day);
    return end.isBefore(from) ? start("today " + text.strip(), day.plusDays(1)) : end;
  }

  private static boolean isTimeOfDay(String text) {
    return text.strip().matches("\\d\\d?:[\\d:]+");
  }

  /** Puts a date for today and yesterday. A time of day alone is the last one that has passed. */
  private static String withDate(String text, ZonedDateTime now) {
    String word = text.strip().replaceFirst("(?<=^| )(?=\\d:\\d\\d)", "0");
    LocalDate today = now.toLocalDate();
    if (word.matches("\\d\\d:\\d\\d(:\\d\\d)?")) {
      return (word.compareTo(now.toLocalTime().toString()) > 0 ? today.minusDays(1) : today)
          + " "
          + word;
    }
    return word.replaceFirst("(?i)^today", today.toString())
        .replaceFirst("(?i)^yesterday", today.minusDays(1).toString());
  }

  private static boolean isDate(String word) {
    return word.matches("\\d{4}-\\d\\d-\\d\\d");
  }
}
