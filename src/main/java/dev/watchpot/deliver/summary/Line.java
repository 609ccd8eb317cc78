package dev.watchpot.deliver.summary;

import dev.watchpot.base.path.Names;
import java.util.List;
import java.util.Locale;

/**
 * One line of a page. Its name and its notes may be shortened, but never its lead.
 *
 * @param events how many events it stands for
 */
record Line(String lead, String name, String notes, long events) {
  /** Two paths of the greatest length fit, as in a move. */
  static final int WHOLE = 8_300;

  static Line of(String text, long events) {
    return new Line(text, "", "", events);
  }

  /** Returns such as "created /a (setuid root) by alice". */
  static Line of(String word, String name, List<String> notes, String by) {
    return new Line(
        "  " + word + " ".repeat(Math.max(1, 10 - word.length())),
        shortened(name, WHOLE),
        shortened(
            (notes.isEmpty() ? "" : " (" + String.join(", ", notes) + ")")
                + (by.isEmpty() ? "" : " by " + by),
            WHOLE),
        1);
  }

  /** Returns the same line for an entry that has had {@code count} events. */
  Line times(long count) {
    return count == 1 ? this : new Line(lead, name, notes + ", " + count(count, "event"), count);
  }

  String text(int width) {
    return lead
        + shortened(Names.printable(name), width)
        + shortened(Names.printable(notes), width);
  }

  /** Takes out the middle, since both ends of a path say the most. */
  static String shortened(String text, int width) {
    if (text.length() <= width || text.codePointCount(0, text.length()) <= width) {
      return text;
    }
    int kept = Math.max(0, width - 3);
    return text.substring(0, text.offsetByCodePoints(0, kept / 2))
        + "..."
        + text.substring(text.offsetByCodePoints(text.length(), kept / 2 - kept));
  }

  static String number(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  /** Returns such as "1 change", or "2 files with capabilities". */
  static String count(long count, String noun) {
    return number(count)
        + " "
        + (count == 1
            ? noun
            : noun.replaceFirst("(?<=ch|sh)(?= with|$)", "e").replaceFirst("(?= with)|$", "s"));
  }

  static long events(List<Line> lines) {
    return lines.stream().mapToLong(Line::events).sum();
  }
}
