package dev.watchpot.app.config;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.pattern.Patterns;
import dev.watchpot.base.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Reads the files that the key {@code exclude-from} names. */
final class ExcludeFiles {
  static final String KEY = "exclude-from";
  private static final int LARGEST = 1 << 20;

  private ExcludeFiles() {}

  /** Returns the patterns of all files, in the syntax of {@code exclude}. */
  static List<String> patterns(Section section) {
    List<String> patterns = new ArrayList<>();
    List<String> files =
        section.values(
            KEY,
            text -> {
              Path file = section.context.path(text);
              patterns.addAll(read(file, section));
              return Names.of(file);
            });
    section.shown.put(KEY, files);

    return patterns;
  }

  private static List<String> read(Path file, Section section) {
    List<String> lines = ConfigContext.referencedText(file, LARGEST).lines().toList();
    List<String> patterns = new ArrayList<>();
    for (int i = 0; i < lines.size(); i++) {
      var where = new Where(Names.of(file), i + 1);
      try {
        GitPatterns.translate(lines.get(i))
            .ifPresent(
                pattern -> {
                  Patterns.check(pattern);
                  patterns.add(pattern);
                  section.places.put(List.of("exclude", pattern), where);
                });
      } catch (IllegalArgumentException e) {
        section.context.mistake(where, Words.why(e));
      }
    }
    return patterns;
  }
}
