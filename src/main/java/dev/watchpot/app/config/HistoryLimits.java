package dev.watchpot.app.config;

import static java.time.Duration.ofDays;

import dev.watchpot.base.text.Durations;
import dev.watchpot.state.Retention;
import java.time.Duration;

/** Reads the history's limits. A slip in one erases events, so what is ambiguous is refused. */
final class HistoryLimits {
  private static final int MAX_MONTHS = 36;
  private static final int MAX_MEGABYTES = 4_096;

  private HistoryLimits() {}

  static Retention read(Section top) {
    return new Retention(
        top.value("history-keep", "30d", text -> age(text.strip(), top)),
        top.value("history-max-size", "1GiB", text -> size(text.strip(), top)));
  }

  private static Duration age(String text, Section top) {
    if (text.matches("[\\d.]++\\h*M")) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' could be months or minutes; write days, like 30d, or minutes, like 30min");
    } else if (text.matches("[\\d.]++") && !Durations.parse(text).isZero()) {
      throw new IllegalArgumentException(
          "'" + text + "' has no unit; write " + text + "d for days");
    } else if (text.matches("[1-9]\\d?\\h*m") && Durations.parse(text).toMinutes() <= MAX_MONTHS) {
      long days = Durations.parse(text).toMinutes() * 31;
      top.warn(
          "history-keep",
          "'"
              + text
              + "' is taken for months, so that nothing is erased; write "
              + days
              + "d for that, or min for minutes");
      top.shown.put("history-keep", days + "d");
      return ofDays(days);
    } else if (text.matches("\\d++\\h*m") && !Durations.parse(text).isZero()) {
      top.warn(
          "history-keep",
          "'"
              + text
              + "' means minutes, so the history is erased after "
              + Durations.format(Durations.parse(text))
              + "; write days for months, or min for minutes");
    }
    return Durations.parse(text);
  }

  private static long size(String text, Section top) {
    if (text.matches("[1-9]\\d{0,3}") && Integer.parseInt(text) <= MAX_MEGABYTES) {
      throw new IllegalArgumentException(
          "'" + text + "' has no unit; write " + text + "MB for megabytes");
    } else if (text.matches("[1-9]\\d{0,5}")) {
      top.warn(
          "history-max-size",
          "'"
              + text
              + "' means bytes, which hold only a few events; write "
              + text
              + "MB for megabytes, or "
              + text
              + "B if you mean it");
    }
    return Values.size(text);
  }
}
