package dev.watchpot.app.config;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;

/** Translates the lines of a file such as {@code .gitignore} into patterns for {@code exclude}. */
final class GitPatterns {
  /**
   * One item of a pattern: an escaped character, a class in brackets, a row of stars, or any other
   * character.
   */
  private static final Pattern ITEM =
      Pattern.compile("(?s)\\\\.|\\[[!^]?+]?+(?:\\[:\\w++:]|\\\\.|[^]])*+]|\\*++|.");

  private static final Map<String, String> NAMED_CLASSES =
      Map.of(
          "[:alnum:]",
          "a-zA-Z0-9",
          "[:alpha:]",
          "a-zA-Z",
          "[:blank:]",
          " \t",
          "[:digit:]",
          "0-9",
          "[:lower:]",
          "a-z",
          "[:space:]",
          " \t\n\r",
          "[:upper:]",
          "A-Z",
          "[:xdigit:]",
          "0-9a-fA-F");

  private GitPatterns() {}

  /** Returns nothing for a comment, and for a line with which git matches no file. */
  static Optional<String> translate(String line) {
    List<String> items =
        new ArrayList<>(ITEM.matcher(line).results().map(MatchResult::group).toList());
    while (!items.isEmpty() && items.get(items.size() - 1).equals(" ")) {
      items.remove(items.size() - 1);
    }
    items.replaceAll(item -> item.equals("\\/") ? "/" : item);
    if (line.matches("(?s)#.*|!?\\\\/.*|.*\\\\/ *")
        || items.contains("[")
        || items.contains("\\")) {
      return Optional.empty();
    }
    String sign = line.startsWith("!") ? items.remove(0) : "";
    var pattern = new StringBuilder();
    for (int i = 0; i < items.size(); i++) {
      boolean isWholeName =
          (i == 0 || items.get(i - 1).equals("/"))
              && (i + 1 == items.size() || items.get(i + 1).equals("/"));
      pattern.append(translateItem(items.get(i), isWholeName));
    }
    String text = pattern.toString();
    if (text.matches("(?s)/?|.*//.*|(.*/)?\\.(/.*)?")) {
      return Optional.empty();
    }
    return Optional.of(sign + (text.startsWith("/") ? "." : "") + text);
  }

  private static String translateItem(String item, boolean isWholeName) {
    if (item.startsWith("**")) {
      return isWholeName ? "**" : "*";
    } else if (item.startsWith("[")) {
      return translateClass(item);
    }
    return item.equals("{") ? "\\{" : item;
  }

  private static String translateClass(String item) {
    String members = item;
    for (Map.Entry<String, String> named : NAMED_CLASSES.entrySet()) {
      members = members.replace(named.getKey(), named.getValue());
    }
    if (members.matches("(?s).*(/|\\[:\\w++:]|\\\\[-\\]!^]).*")) {
      throw new IllegalArgumentException(
          "Watchpot cannot read "
              + item
              + "; list the characters without a slash or backslash, with ] first and - last");
    }
    return members.replaceAll("(?s)\\\\(.)", "$1");
  }
}
