package dev.watchpot.base.text;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Comparator.comparingInt;
import static java.util.stream.Collectors.toSet;

import java.util.Base64;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Takes known secrets out of a text. An error message may repeat one whole, in parts, or in base64.
 */
public final class Redactor {
  public static final String MASK = "***";

  private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}]{3,}");

  /** A word of this length does not stand within another by chance. */
  private static final int LONG_WORD = 8;

  private final List<String> secrets;
  private final Set<String> words;

  public Redactor(Collection<String> given) {
    this(given, List.of());
  }

  /**
   * The {@code logins} hold a secret beside other things, such as a user's name. So only their
   * whole text is masked.
   */
  public Redactor(Collection<String> given, Collection<String> logins) {
    secrets =
        Stream.concat(given.stream(), logins.stream())
            .filter(secret -> secret.strip().length() > 3)
            .flatMap(secret -> Stream.of(secret, base64(secret), base64(secret).replace("=", "")))
            .sorted(comparingInt(String::length).reversed())
            .toList();
    words =
        WORD.matcher(String.join(" ", given)).results().map(MatchResult::group).collect(toSet());
  }

  public String redact(String text) {
    String rest = text;
    for (String secret : secrets) {
      rest = rest.replace(secret, MASK);
    }
    return WORD.matcher(rest).replaceAll(word -> isSecret(word.group()) ? MASK : word.group());
  }

  private boolean isSecret(String word) {
    return words.contains(word)
        || words.stream().anyMatch(secret -> secret.length() >= LONG_WORD && word.contains(secret));
  }

  private static String base64(String secret) {
    return Base64.getEncoder().encodeToString(secret.getBytes(UTF_8));
  }
}
