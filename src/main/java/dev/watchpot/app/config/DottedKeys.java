package dev.watchpot.app.config;

import static java.util.stream.Collectors.toSet;

import dev.watchpot.base.text.Words;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a properties file. {@link java.util.Properties} would forget lines and eat backslashes. */
final class DottedKeys {
  private static final Pattern SETTING =
      Pattern.compile(
          "([^=:\\s\\\\]*+(?:\\\\.[^=:\\s\\\\]*+){0,99}+)\\s*+[=:]?\\s*+(.*)", Pattern.DOTALL);
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:u(\\p{XDigit}{4})|([\\\\:=#! ]))");
  private static final Pattern QUOTED = Pattern.compile("\"([^\"]*+)\"|'([^']*+)'");
  private static final Pattern INDEXED = Pattern.compile("(.*)\\[(\\d{1,9})]");

  /** One setting, with the names that lead to it. */
  private record Line(List<String> names, Node.Scalar value) {}

  private DottedKeys() {}

  static Node parse(String file, String text) {
    List<Node.Pair> settings = new ArrayList<>();
    var joined = new StringBuilder();
    int first = 0;
    int number = 0;
    for (String raw : (text + "\n\n").lines().toList()) {
      number++;
      String line = raw.strip();
      if (joined.isEmpty() && (line.isEmpty() || line.startsWith("#") || line.startsWith("!"))) {
        continue;
      }
      first = joined.isEmpty() ? number : first;
      boolean goesOn = endsInOddBackslashes(line);
      joined.append(line, 0, line.length() - (goesOn ? 1 : 0));
      if (!goesOn) {
        settings.add(setting(joined.toString(), new Where(file, first)));
        joined.setLength(0);
      }
    }
    Set<String> typed =
        settings.stream()
            .map(Node.Pair::key)
            .filter(key -> key.toLowerCase(Locale.ROOT).endsWith(".type"))
            .map(key -> key.substring(key.indexOf('.') + 1))
            .map(key -> key.substring(0, Math.max(0, key.lastIndexOf('.'))))
            .collect(toSet());
    return tree(
        settings.stream()
            .map(pair -> new Line(names(pair.key(), typed), (Node.Scalar) pair.value()))
            .toList(),
        0,
        new Where(file, 0));
  }

  /** Returns whether the first setting is one that no YAML config could start with. */
  static boolean looksLikeProperties(String text) {
    return text.lines()
        .map(String::strip)
        .filter(line -> !line.isEmpty() && !line.startsWith("#"))
        .findFirst()
        .filter(
            line ->
                line.matches("[\\w.\\[\\]-]++\\h*+=.*|(?i:watches|defaults|listeners|log)\\.\\w.*"))
        .isPresent();
  }

  private static boolean endsInOddBackslashes(String line) {
    int start = line.length();
    while (start > 0 && line.charAt(start - 1) == '\\') {
      start--;
    }
    return (line.length() - start) % 2 == 1;
  }

  private static Node.Pair setting(String line, Where where) {
    Matcher setting = SETTING.matcher(line);
    boolean parts = setting.matches();
    String value = unescape(parts ? setting.group(2) : "");
    return new Node.Pair(
        unescape(parts ? setting.group(1) : line),
        new Node.Scalar(unquote(value), Node.Form.PROPERTY, where));
  }

  /** Quotes mean nothing in this format, but people type them. */
  static String unquote(String value) {
    return QUOTED.matcher(value).matches() ? value.substring(1, value.length() - 1) : value;
  }

  private static String unescape(String text) {
    return ESCAPE
        .matcher(text)
        .replaceAll(
            escape ->
                Matcher.quoteReplacement(
                    escape.group(1) == null
                        ? escape.group(2)
                        : Character.toString(Integer.parseInt(escape.group(1), 16))));
  }

  /** Splits a key at its dots, except those inside the name of a watch, a listener or a header. */
  private static List<String> names(String key, Set<String> listeners) {
    List<String> names = new ArrayList<>(List.of(key.split("\\.", 2)));
    String top = Words.fold(names.get(0));
    if (names.size() == 2 && (top.equals("watches") || top.equals("listeners"))) {
      String rest = names.remove(1);
      int cut = rest.lastIndexOf('.');
      while (top.equals("listeners")
          && cut > rest.indexOf('.')
          && !listeners.contains(rest.substring(0, cut))) {
        cut = rest.lastIndexOf('.', cut - 1);
      }
      names.add(cut < 0 ? rest : rest.substring(0, cut));
      names.addAll(cut < 0 ? List.of() : List.of(rest.substring(cut + 1).split("\\.", 2)));
    }
    return names;
  }

  /** A key that is given twice stays so, for its section to refuse. */
  private static Node tree(List<Line> lines, int depth, Where where) {
    List<Node.Pair> pairs = new ArrayList<>();
    Map<String, List<Line>> branches = new LinkedHashMap<>();
    Map<String, Map<Integer, Node>> lists = new LinkedHashMap<>();
    for (Line line : lines) {
      String name = line.names().get(depth);
      Matcher indexed = INDEXED.matcher(name);
      if (line.names().size() > depth + 1) {
        branches
            .computeIfAbsent(depth == 1 ? name : Words.fold(name), unused -> new ArrayList<>())
            .add(line);
      } else if (!indexed.matches()) {
        pairs.add(new Node.Pair(name, line.value()));
      } else if (lists
              .computeIfAbsent(indexed.group(1), unused -> new TreeMap<>())
              .putIfAbsent(Integer.valueOf(indexed.group(2)), line.value())
          != null) {
        pairs.add(new Node.Pair(indexed.group(1), line.value()));
      }
    }
    lists.forEach(
        (name, items) -> {
          Where first = items.values().iterator().next().where();
          pairs.add(new Node.Pair(name, new Node.Items(List.copyOf(items.values()), first)));
        });
    for (List<Line> branch : branches.values()) {
      Where first = branch.get(0).value().where();
      pairs.add(new Node.Pair(branch.get(0).names().get(depth), tree(branch, depth + 1, first)));
    }
    pairs.sort(Comparator.comparingInt(pair -> pair.where().line()));
    return new Node.Mapping(pairs, where);
  }
}
