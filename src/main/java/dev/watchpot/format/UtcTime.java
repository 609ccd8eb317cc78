package dev.watchpot.format;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.time.DateTimeException;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;

/** ISO 8601 times of a fixed width. Every event has five, so the common case is done by hand. */
public final class UtcTime {
  private static final long YEAR_1000 = -30_610_224_000L;
  private static final long YEAR_10000 = 253_402_300_800L;

  private static final int DAY = 86_400;

  private UtcTime() {}

  public static String millis(Instant time) {
    return format(time, 3);
  }

  static String nanos(Instant time) {
    return format(time, 9);
  }

  static Instant parse(String text) {
    byte[] ascii = text.getBytes(ISO_8859_1);
    if ((ascii.length != 24 && ascii.length != 30) || ascii[4] != '-' || ascii[19] != '.') {
      return Instant.parse(text);
    }
    long day =
        LocalDate.of(number(ascii, 0, 4), number(ascii, 5, 7), number(ascii, 8, 10)).toEpochDay();
    int second =
        LocalTime.of(number(ascii, 11, 13), number(ascii, 14, 16), number(ascii, 17, 19))
            .toSecondOfDay();
    int fraction = number(ascii, 20, ascii.length - 1);
    return Instant.ofEpochSecond(
        day * DAY + second, ascii.length == 24 ? fraction * 1_000_000L : fraction);
  }

  private static String format(Instant time, int digits) {
    if (time.getEpochSecond() < YEAR_1000 || time.getEpochSecond() >= YEAR_10000) {
      return time.toString();
    }
    var date = LocalDate.ofEpochDay(Math.floorDiv(time.getEpochSecond(), DAY));
    int second = Math.floorMod(time.getEpochSecond(), DAY);
    byte[] ascii = "0000-00-00T00:00:00.000000000Z".getBytes(ISO_8859_1);
    put(ascii, 4, date.getYear());
    put(ascii, 7, date.getMonthValue());
    put(ascii, 10, date.getDayOfMonth());
    put(ascii, 13, second / 3_600);
    put(ascii, 16, second / 60 % 60);
    put(ascii, 19, second % 60);
    put(ascii, 29, time.getNano());
    ascii[20 + digits] = 'Z';
    return new String(ascii, 0, 21 + digits, ISO_8859_1);
  }

  private static void put(byte[] ascii, int end, int number) {
    for (int at = end - 1, left = number; left > 0; at--, left /= 10) {
      ascii[at] = (byte) ('0' + left % 10);
    }
  }

  private static int number(byte[] ascii, int from, int to) {
    int number = 0;
    for (int at = from; at < to; at++) {
      if (ascii[at] < '0' || ascii[at] > '9') {
        throw new DateTimeException("a time has no digit at position " + at);
      }
      number = number * 10 + ascii[at] - '0';
    }
    return number;
  }
}
