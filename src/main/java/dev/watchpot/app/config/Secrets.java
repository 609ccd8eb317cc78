package dev.watchpot.app.config;

import dev.watchpot.base.text.Redactor;
import dev.watchpot.base.text.Words;
import java.util.Collection;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Finds secrets by their look, since a typo can put one where no secret belongs. */
final class Secrets {

  /**
   * What a secret follows: a key that holds one, its usual prefix, an address's host, or a user.
   */
  private static final Pattern LEAD =
      Pattern.compile(
          "(?i)(?:url|secret|password|token|authorization|jaas\\.config|headers)[\"']?\\h*+[:=]|\\.headers\\.|properties[.:]\\s*+\\S*?[:=]"
              + "|whsec_|bearer |://(?:(?=[^/@\\s]*+@|[^/@\\s:]*+:[^@]{0,256}+@)|[^/@\\s]*+/)"
              // A login without its scheme, and one without its @, which looks like a wrong port.
              + "|(?<=\\w):(?!//)(?=[^@\\s]{1,256}+@)|://(?=[\\w.-]++:\\d*+\\p{L})");

  private static final Pattern KEY = Pattern.compile("\\p{L}[\\p{L}\\d _-]{0,29}+");

  private Secrets() {}

  /** Returns the text up to where a secret may start. */
  static String mask(String text) {
    Matcher lead = LEAD.matcher(text);
    return lead.find() && lead.end() < text.length()
        ? text.substring(0, lead.end()) + Redactor.MASK
        : text;
  }

  /** Returns what {@link #mask} leaves out. */
  static String hidden(String text) {
    Matcher lead = LEAD.matcher(text);
    return lead.find() ? text.substring(lead.end()) : "";
  }

  /**
   * Returns an unknown key. One without a value may have swallowed it, as in "secret abc", so then
   * only a known start is shown.
   */
  static String key(Node.Pair pair, Collection<String> valid) {
    String start = valid.stream().filter(pair.key()::startsWith).findFirst().orElse("");
    boolean isKey =
        KEY.matcher(pair.key()).matches()
            && !pair.key().contains("whsec")
            && (Words.isNear(pair.key(), valid)
                || (!pair.value().isEmpty() && pair.key().matches("[\\p{L}_ -]+\\d?")));
    return isKey ? pair.key() : start + Redactor.MASK;
  }
}
