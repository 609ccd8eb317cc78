package dev.watchpot.base.pattern;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Finds the few patterns of a long list that could match a path. Most patterns hold some plain text
 * that every matching path must hold too: {@code *.log} needs ".log". Those texts form a tree of
 * characters, so one pass over a path finds all that it holds.
 */
final class PatternIndex {
  private final Map<Integer, PatternIndex> next = new HashMap<>(2);

  /**
   * The positions of the patterns whose text ends here. At the top, those that have no plain text.
   */
  private final List<Integer> patterns = new ArrayList<>(0);

  private PatternIndex() {}

  static PatternIndex of(List<Glob> globs) {
    List<List<List<String>>> texts = globs.stream().map(Glob::plainTexts).toList();
    Map<String, Integer> uses = new HashMap<>();
    texts.stream()
        .flatMap(List::stream)
        .flatMap(List::stream)
        .forEach(text -> uses.merge(text, 1, Integer::sum));
    // The rarest text tells most: of "x7/*.log", that is "x7" if many patterns end in ".log".
    Comparator<String> rarestFirst =
        Comparator.<String>comparingInt(text -> uses.getOrDefault(text, 0))
            .thenComparingInt(text -> -text.length());
    var top = new PatternIndex();
    for (int position = 0; position < globs.size(); position++) {
      for (List<String> ofChoice : texts.get(position)) {
        top.add(ofChoice.stream().min(rarestFirst).orElse(""), position);
      }
    }
    return top;
  }

  private void add(String text, int position) {
    PatternIndex node = this;
    for (int i = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
      node =
          node.next.computeIfAbsent(
              Spelling.lower(text.codePointAt(i)), unused -> new PatternIndex());
    }
    node.patterns.add(position);
  }

  /** Returns the positions of the patterns that could match a path, given its names. */
  BitSet candidates(List<String> path) {
    var found = new BitSet();
    patterns.forEach(found::set);
    for (String name : path) {
      for (int start = 0; start < name.length(); start++) {
        PatternIndex node = this;
        for (int i = start; node != null && i < name.length(); ) {
          int c = name.codePointAt(i);
          i += Character.charCount(c);
          node = node.next.get(Spelling.lower(c));
          if (node != null) {
            node.patterns.forEach(found::set);
          }
        }
      }
    }
    return found;
  }
}
