package dev.watchpot.app.config;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Event;
import dev.watchpot.base.text.Durations;
import dev.watchpot.base.text.Urls;
import dev.watchpot.base.text.Words;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.URISyntaxException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Single values as people write them. A bad one is an {@link IllegalArgumentException}. */
final class Values {
  private static final Pattern SIZE =
      Pattern.compile("(\\d{1,15}(?:\\.\\d{1,9})?)\\h*(?:([kmgt])(i?))?(b|bytes)?");
  private static final Pattern ADDRESS = Pattern.compile("(?:\\[?([^\\[\\]/\\s]*?)]?:)?(\\d{1,5})");
  private static final Set<String> YES = Set.of("true", "yes", "on");
  private static final Set<String> NO = Set.of("false", "no", "off");
  private static final Set<String> NO_LIMIT = Set.of("none", "never", "off", "unlimited");

  private Values() {}

  static boolean isFlag(String word) {
    return YES.contains(Words.fold(word)) || isNo(word);
  }

  static boolean isNo(String word) {
    return NO.contains(Words.fold(word));
  }

  /** Returns whether a word turns off what would otherwise be a path or an address. */
  static boolean isOff(String word) {
    return isNo(word) || Set.of("none", "never").contains(Words.fold(word));
  }

  static boolean flag(String word) {
    if (!isFlag(word)) {
      throw new IllegalArgumentException(
          "'" + word + "' is not one of true, false, yes, no, on, off");
    }
    return !isNo(word);
  }

  static int number(String text, int least) {
    if (!text.strip().matches("[-+]?\\d{1,9}") || Integer.parseInt(text.strip()) < least) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a whole number from " + least + " to 999999999");
    }
    return Integer.parseInt(text.strip());
  }

  static int depth(String text) {
    return NO_LIMIT.contains(Words.fold(text)) ? Integer.MAX_VALUE : number(text, 1);
  }

  /** Reads a duration, or returns nothing for {@code auto}. */
  static Optional<Duration> interval(String text) {
    try {
      return Words.fold(text).equals("auto")
          ? Optional.empty()
          : Optional.of(Durations.parse(text));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(e.getMessage() + ", or write auto", e);
    }
  }

  /** Reads {@code 1GiB}, {@code 500 MB} or {@code 10M}. Only kB, MB and GB count in thousands. */
  static long size(String text) {
    Matcher size = SIZE.matcher(text.strip().toLowerCase(Locale.ROOT));
    if (NO_LIMIT.contains(Words.fold(text))) {
      return Long.MAX_VALUE;
    } else if (!size.matches()) {
      throw new IllegalArgumentException(
          "'" + text + "' is not a size; write it like 500MB, 1GiB or none");
    }
    int power = size.group(2) == null ? 0 : "kmgt".indexOf(size.group(2)) + 1;
    int base = "".equals(size.group(3)) && size.group(4) != null ? 1_000 : 1_024;
    return (long) (Double.parseDouble(size.group(1)) * Math.pow(base, power));
  }

  static String exactSize(long bytes) {
    int power = bytes == 0 ? 0 : Math.min(4, Long.numberOfTrailingZeros(bytes) / 10);
    return (bytes >> (10 * power)) + List.of("B", "KiB", "MiB", "GiB", "TiB").get(power);
  }

  static List<Event.Type> types(String text) {
    return split(text).stream().map(word -> Words.parse(Event.Type.class, word)).toList();
  }

  static String roundedSize(int bytes) {
    return bytes >= 1 << 20 ? (bytes >> 20) + " MiB" : (bytes >> 10) + " KiB";
  }

  /** Reads {@code HOST:PORT}, or a bare port, which is on loopback. No name is looked up. */
  static Optional<InetSocketAddress> address(String text) {
    Matcher address = ADDRESS.matcher(text.strip());
    if (isOff(text)) {
      return Optional.empty();
    } else if (!address.matches()
        || Integer.parseInt(address.group(2)) > 65_535
        || Integer.parseInt(address.group(2)) == 0) {
      throw new IllegalArgumentException(
          "'" + text + "' is not an address; write it like 9465, 0.0.0.0:9465 or off");
    }
    String host = requireNonNullElse(address.group(1), "");
    return Optional.of(
        InetSocketAddress.createUnresolved(
            host.isEmpty() ? "127.0.0.1" : host, Integer.parseInt(address.group(2))));
  }

  static URI url(String text) {
    String problem =
        "it is not a web address; write it like https://example.org/hook, with %20 for a space";
    try {
      var url = new URI(text.strip());
      boolean underscore =
          "http".equalsIgnoreCase(url.getScheme())
              && Urls.server(url).matches("[\\w.-]*_[\\w.-]*(:[1-5]?\\d{1,4}|:6[0-4]\\d{3})?");
      if ((url.getHost() != null || underscore)
          && url.getPort() <= 65_535
          && String.valueOf(url.getScheme()).matches("(?i)https?")) {
        return url;
      }
    } catch (URISyntaxException e) {
      // Its message would show the address, which is a secret.
    }
    throw new IllegalArgumentException(problem);
  }

  /** Cuts a list at the commas that stand outside braces and brackets. */
  static List<String> split(String text) {
    List<String> items = new ArrayList<>();
    int depth = 0;
    int start = 0;
    for (int i = 0; i <= text.length(); i++) {
      char c = i < text.length() ? text.charAt(i) : ',';
      depth = Math.max(0, depth + ("{[".indexOf(c) >= 0 ? 1 : "}]".indexOf(c) >= 0 ? -1 : 0));
      if (i == text.length() || (c == ',' && depth == 0)) {
        items.add(DottedKeys.unquote(text.substring(start, i).strip()));
        start = i + 1;
      }
    }
    items.removeIf(String::isEmpty);
    return items;
  }
}
