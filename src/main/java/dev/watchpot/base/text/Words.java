package dev.watchpot.base.text;

import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Small help with wording. */
public final class Words {
  private static final Map<Enum<?>, String> WORDS = new ConcurrentHashMap<>();

  private Words() {}

  /** Returns a constant as users write it, such as {@code fixed-rate}. */
  public static String of(Enum<?> constant) {
    String known = WORDS.get(constant);
    return known != null
        ? known
        : WORDS.computeIfAbsent(
            constant, one -> one.name().toLowerCase(Locale.ROOT).replace('_', '-'));
  }

  /** Returns the constant that {@code word} spells, or throws with the choices. */
  public static <E extends Enum<E>> E parse(Class<E> type, String word) {
    List<E> constants = List.of(type.getEnumConstants());
    for (E constant : constants) {
      if (fold(constant.name()).equals(fold(word))) {
        return constant;
      }
    }
    throw new UsageException(
        "'"
            + word
            + "' is not one of "
            + String.join(", ", constants.stream().map(Words::of).toList()));
  }

  /**
   * Returns the constants that some texts spell. One text may hold several, with commas between
   * them.
   */
  public static <E extends Enum<E>> Set<E> parseAll(Class<E> type, Collection<String> texts) {
    return texts.stream()
        .flatMap(text -> Stream.of(text.split(",")))
        .filter(word -> !word.isBlank())
        .map(word -> parse(type, word.strip()))
        .collect(toSet());
  }

  /** Returns what all spellings of a word share: no case, hyphens or underscores. */
  public static String fold(String word) {
    return word.strip().toLowerCase(Locale.ROOT).replace("-", "").replace("_", "");
  }

  /** Returns the choice that the fewest edits turn {@code word} into. */
  public static Optional<String> nearest(String word, Collection<String> choices) {
    return choices.stream()
        .min(Comparator.comparingInt(choice -> distance(fold(word), fold(choice))));
  }

  /** Returns the end of a sentence that names the {@link #nearest} choice, if there is any. */
  public static String hint(String word, Collection<String> choices) {
    return nearest(word, choices).map(near -> "; the nearest is '" + near + "'").orElse("");
  }

  /** Returns whether a typo or two turn a word into one of the choices. */
  public static boolean isNear(String word, Collection<String> choices) {
    return choices.stream().anyMatch(choice -> distance(fold(word), fold(choice)) <= 3);
  }

  /** Returns a word as it can be pasted into a shell. */
  public static String quoted(String word) {
    return word.matches("[\\w/.,:@%+=-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  /** Returns "a, b and c", or "a, b and 5 more" if there are more than {@code most} items. */
  public static String list(List<String> items, int most) {
    int named = items.size() <= most ? items.size() - 1 : most;
    return items.size() < 2
        ? String.join("", items)
        : String.join(", ", items.subList(0, named))
            + " and "
            + (items.size() <= most
                ? items.get(named)
                : String.format(Locale.ROOT, "%,d more", items.size() - most));
  }

  /**
   * Returns a text of at most {@code width} characters, which ends in three dots if it was longer.
   */
  public static String cut(String text, int width) {
    return text.codePointCount(0, text.length()) <= width
        ? text
        : text.substring(0, text.offsetByCodePoints(0, width - 3)) + "...";
  }

  /** Does the same, but takes out the middle, since both ends of a path say the most. */
  public static String cutMiddle(String text, int width) {
    if (text.length() <= width || text.codePointCount(0, text.length()) <= width) {
      return text;
    }
    int kept = Math.max(0, width - 3);
    return text.substring(0, text.offsetByCodePoints(0, kept / 2))
        + "..."
        + text.substring(text.offsetByCodePoints(text.length(), kept / 2 - kept));
  }

  /** Returns such as "12% of 3400 MiB". */
  public static String share(long done, long bytes) {
    return (int) (100.0 * done / bytes) + "% of " + (bytes >> 20) + " MiB";
  }

  /** Returns "1 event", "2 events" or "2 entries". */
  public static String count(long count, String noun) {
    return count + " " + (count == 1 ? noun : noun.replaceFirst("y$", "ie") + "s");
  }

  /** Returns what went wrong, without a class name where the exception has words of its own. */
  public static String why(Throwable failure) {
    if (failure instanceof FileSystemException e) {
      return e.getFile() == null ? reason(e) : e.getFile() + ": " + reason(e);
    }
    return Objects.requireNonNullElse(failure.getMessage(), failure.getClass().getSimpleName());
  }

  /** Returns what went wrong with a file, without naming the file. */
  public static String reason(IOException failure) {
    String reason = failure instanceof FileSystemException e ? e.getReason() : failure.getMessage();
    if (reason != null && !reason.isEmpty()) {
      return Character.toLowerCase(reason.charAt(0)) + reason.substring(1);
    } else if (failure instanceof AccessDeniedException) {
      return "permission denied";
    } else if (failure instanceof NoSuchFileException) {
      return "no such file or folder";
    } else if (failure instanceof FileAlreadyExistsException) {
      return "something else has that name";
    }
    return failure.getClass().getSimpleName();
  }

  private static int distance(String a, String b) {
    int[] row = IntStream.rangeClosed(0, b.length()).toArray();
    for (int i = 1; i <= Math.min(a.length(), 64); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int replace = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 2);
        diagonal = row[j];
        row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
