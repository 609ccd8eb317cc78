package dev.watchpot.base.text;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Durations as people write them. */
public final class Durations {
  public static final Duration NEVER = ChronoUnit.FOREVER.getDuration();
  private static final Duration LONGEST = Duration.ofDays(36_500);
  private static final Pattern PART =
      Pattern.compile("\\G(\\d{1,18}(?:\\.\\d{0,18})?|\\.\\d{1,18})\\h*([a-z]*)\\h*");

  private Durations() {}

  /** Reads {@code 1h30m}, {@code 5 min}, {@code PT5S}, bare seconds or {@code never}. */
  public static Duration parse(String text) {
    String word = text.strip().toLowerCase(Locale.ROOT);
    if (Set.of("never", "off", "none").contains(word)) {
      return NEVER;
    }
    try {
      Duration duration = word.startsWith("p") ? Duration.parse(word) : sum(word);
      if (!duration.isNegative() && duration.compareTo(LONGEST) <= 0) {
        return duration;
      }
    } catch (DateTimeParseException | NumberFormatException e) {
      throw new UsageException(
          "'" + text + "' is not a duration; write it like 250ms, 1.5s, 1h30m, 7d or never");
    } catch (ArithmeticException e) {
      // Too long, as said below.
    }
    throw new UsageException(
        "'" + text + "' is not between 0 and 100 years; for no limit write never");
  }

  /** Writes a duration as briefly as {@link #parse} reads it, to the millisecond. */
  public static String format(Duration duration) {
    if (duration.equals(NEVER)) {
      return "never";
    }
    if (duration.toSeconds() == 0 && !duration.isZero()) {
      return duration.toMillis() + "ms";
    }
    // A 26-hour alarm reads better than one of 1d2h.
    long days = duration.toHoursPart() == 0 || duration.toDays() > 2 ? duration.toDays() : 0;
    String text =
        part(days, "d")
            + part(duration.minusDays(days).toHours(), "h")
            + part(duration.toMinutesPart(), "m");
    long millis = duration.toMillis() % 60_000;
    return millis == 0 && !text.isEmpty()
        ? text
        : text + BigDecimal.valueOf(millis, 3).stripTrailingZeros().toPlainString() + "s";
  }

  /** Returns nanoseconds from none to a century, of which a few can be added without overflow. */
  public static long nanos(Duration duration) {
    return min(max(duration, Duration.ZERO), LONGEST).toNanos();
  }

  public static Duration min(Duration a, Duration b) {
    return a.compareTo(b) <= 0 ? a : b;
  }

  public static Duration max(Duration a, Duration b) {
    return a.compareTo(b) >= 0 ? a : b;
  }

  private static String part(long count, String unit) {
    return count == 0 ? "" : count + unit;
  }

  private static Duration sum(String word) {
    Matcher part = PART.matcher(word);
    BigDecimal millis = BigDecimal.ZERO;
    int end = 0;
    // A bare number means seconds only alone: "1h30" is more likely half past than 30 seconds.
    while (part.find() && (!part.group(2).isEmpty() || part.group().equals(word))) {
      millis =
          millis.add(
              new BigDecimal(part.group(1)).multiply(BigDecimal.valueOf(millisIn(part.group(2)))));
      end = part.end();
    }
    if (end == 0 || end < word.length()) {
      throw new NumberFormatException(word);
    }
    return Duration.ofNanos(millis.movePointRight(6).toBigInteger().longValueExact());
  }

  private static long millisIn(String unit) {
    return switch (unit) {
      case "ms", "msec", "millis", "millisecond", "milliseconds" -> 1;
      case "", "s", "sec", "secs", "second", "seconds" -> 1_000;
      case "m", "min", "mins", "minute", "minutes" -> 60_000;
      case "h", "hr", "hrs", "hour", "hours" -> 3_600_000;
      case "d", "day", "days" -> 86_400_000;
      case "w", "week", "weeks" -> 604_800_000;
      default -> throw new NumberFormatException(unit);
    };
  }
}
