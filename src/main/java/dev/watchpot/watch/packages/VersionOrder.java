package dev.watchpot.watch.packages;

import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The order of package versions, as far as dpkg and rpm agree on it. */
final class VersionOrder {
  /** A text without digits, and the number that follows it. */
  private static final Pattern PART = Pattern.compile("(\\D*)(\\d*)");

  private VersionOrder() {}

  static boolean isOlder(String version, String other) {
    List<String> own = sections(version);
    List<String> others = sections(other);
    return Arrays.compare(
            own.toArray(String[]::new), others.toArray(String[]::new), VersionOrder::compare)
        < 0;
  }

  /** Returns the epoch, the program's version, and the package's revision. */
  private static List<String> sections(String version) {
    int colon = version.indexOf(':');
    int dash = version.contains("-") ? version.lastIndexOf('-') : version.length();
    return List.of(
        version.substring(0, Math.max(0, colon)),
        version.substring(Math.min(colon + 1, dash), dash),
        version.substring(dash));
  }

  private static int compare(String one, String other) {
    Matcher left = PART.matcher(one + "\0");
    Matcher right = PART.matcher(other + "\0");
    int order = 0;
    while (order == 0 && left.find() && right.find()) {
      order = Arrays.compare(weights(left.group(1)), weights(right.group(1)));
      order =
          order != 0
              ? order
              : new BigInteger("0" + left.group(2)).compareTo(new BigInteger("0" + right.group(2)));
    }
    return order;
  }

  /** A tilde comes before the end of a text, and letters come before other signs. */
  private static int[] weights(String text) {
    return (text.replace("\0", "") + "\0")
        .chars()
        .map(c -> c == '~' ? -1 : c == 0 || Character.isLetter(c) ? c : c + 256)
        .toArray();
  }
}
