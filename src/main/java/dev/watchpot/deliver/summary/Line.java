package dev.watchpot.deliver.summary;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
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
        Words.cutMiddle(name, WHOLE),
        Words.cutMiddle(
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
        + Words.cutMiddle(Names.printable(name), width)
        + Words.cutMiddle(Names.printable(notes), width);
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
