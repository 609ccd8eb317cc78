package dev.watchpot.base.text;

import static java.util.Comparator.comparing;
import static java.util.Objects.requireNonNullElse;

import java.time.DayOfWeek;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.zone.ZoneOffsetTransition;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Hours of the week, such as {@code Mon-Fri 08:00-18:00}, {@code 22:00-06:00} or {@code Sat,Sun}.
 */
public final class Hours {
  private static final int DAY_MINUTES = 24 * 60;
  private static final Pattern PART =
      Pattern.compile(
          "([a-z][a-z, -]*+)?(?:(\\d\\d?)(?::([0-5]\\d))? *+- *+(\\d\\d?)(?::([0-5]\\d))?)?");

  /** Minutes from a day's start. The end may lie in the next day. */
  private record Span(DayOfWeek day, int from, int to) {}

  private final Set<Span> spans =
      new TreeSet<>(comparing(Span::day).thenComparing(Span::from).thenComparing(Span::to));

  /**
   * Reads them, or throws an {@link IllegalArgumentException} that says why not. An empty list
   * means all hours.
   */
  public Hours(List<String> texts) {
    for (String text : texts) {
      String plain =
          text.strip().toLowerCase(Locale.ROOT).replace((char) 0x2013, '-').replace("..", "-");
      for (String part :
          plain.equals("always")
              ? new String[] {"0-24"}
              : plain.split("(?<=\\d) *+, *+| *+; *+", -1)) {
        add(PART.matcher(part), text);
      }
    }
  }

  /**
   * Returns when {@code amount} of these hours has passed since {@code start}, or else the horizon.
   */
  public Instant after(ZonedDateTime start, Duration amount, Instant horizon) {
    Instant at = start.toInstant();
    if (spans.isEmpty()) {
      return at.plus(amount);
    }
    Duration left = amount;
    for (LocalDate date = start.toLocalDate().minusDays(1);
        at.isBefore(horizon);
        date = date.plusDays(1)) {
      for (Span span : spans) {
        Instant to =
            span.day() == date.getDayOfWeek() ? instant(date, span.to(), start.getZone()) : at;
        if (to.isAfter(at)) {
          at = Collections.max(List.of(at, instant(date, span.from(), start.getZone())));
          if (!at.plus(left).isAfter(to)) {
            return at.plus(left);
          }
          left = left.minus(Duration.between(at, to));
          at = to;
        }
      }
    }
    return horizon;
  }

  /** A time that summer time skips is the moment of the jump. */
  private static Instant instant(LocalDate date, int minutes, ZoneId zone) {
    LocalDateTime local = date.atStartOfDay().plusMinutes(minutes);
    ZoneOffsetTransition jump = zone.getRules().getTransition(local);
    return jump != null && jump.isGap() ? jump.getInstant() : local.atZone(zone).toInstant();
  }

  private void add(Matcher part, String text) {
    if (!part.matches() || part.group().isEmpty()) {
      throw refusal(text);
    }
    int from = minutes(part.group(2), part.group(3));
    int to = minutes(part.group(4), part.group(5));
    if (from >= DAY_MINUTES || to > DAY_MINUTES) {
      throw refusal(text);
    }
    for (String range :
        requireNonNullElse(part.group(1), "mon-sun")
            .strip()
            .replaceAll(" *+- *+", "-")
            .split("[, ]+", -1)) {
      String[] ends = range.split("-", 2);
      DayOfWeek first = day(ends[0], text);
      for (int i = Math.floorMod(day(ends[ends.length - 1], text).getValue() - first.getValue(), 7);
          i >= 0;
          i--) {
        spans.add(new Span(first.plus(i), from, to > from ? to : to + DAY_MINUTES));
      }
    }
  }

  private static int minutes(@Nullable String hours, @Nullable String minutes) {
    return Integer.parseInt(requireNonNullElse(hours, "0")) * 60
        + Integer.parseInt(requireNonNullElse(minutes, "0"));
  }

  private static DayOfWeek day(String word, String text) {
    return Arrays.stream(DayOfWeek.values())
        .filter(day -> word.length() > 1 && Words.of(day).startsWith(word))
        .findFirst()
        .orElseThrow(() -> refusal(text));
  }

  private static IllegalArgumentException refusal(String text) {
    return new IllegalArgumentException(
        "'"
            + text
            + "' names no hours; write them like Mon-Fri 08:00-18:00, 22:00-06:00 or Sat,Sun");
  }
}
