package dev.watchpot.base.pattern;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PatternIndexTest {
  private static final List<String> PIECES =
      List.of(
          "a",
          "B",
          "ab",
          "é",
          "😀",
          ".",
          "*",
          "*",
          "?",
          "/",
          "/",
          "**",
          "[a-b]",
          "[!a]",
          "\\*",
          "{a,b/c,}");
  private static final List<String> LETTERS =
      List.of("a", "A", "b", "B", "c", "é", "É", "😀", ".", "*");

  private final Random random = new Random(1);

  @ParameterizedTest
  @EnumSource(Spelling.class)
  void aLongListGivesTheSameAnswersAsItsPatternsOneByOne(Spelling spelling) {
    int matches = 0;
    for (int round = 0; round < 30; round++) {
      List<String> texts =
          Stream.generate(() -> some(PIECES, 5) + some(LETTERS, 1))
              .filter(text -> !text.matches("[./]*|.*\\{.*\\."))
              .limit(40)
              .toList();
      var patterns = new Patterns(texts, spelling);
      List<Glob> globs = texts.stream().map(text -> Glob.of(text, spelling)).toList();
      for (int i = 0; i < 100; i++) {
        List<String> path =
            Stream.generate(() -> some(LETTERS, 3)).limit(random.nextInt(1, 4)).toList();
        int last =
            IntStream.range(0, globs.size())
                .filter(n -> globs.get(n).matches(path, 0, true))
                .max()
                .orElse(Patterns.NONE);

        assertThat(patterns.lastMatch(path, 0, true)).as("%s in %s", path, texts).isEqualTo(last);
        matches += last == Patterns.NONE ? 0 : 1;
      }
    }
    assertThat(matches).isGreaterThan(300);
  }

  @Test
  void onlyPatternsWithTheirRarestTextInThePathAreTried() {
    List<Glob> globs =
        Stream.of("*.txt", "**/x1/*.log", "**/x2/*.log", "/w/name", "*tmp*", "?*")
            .map(text -> Glob.of(text, Spelling.EXACT))
            .toList();

    assertThat(PatternIndex.of(globs).candidates(List.of("w", "x2", "a.tmp.log")).stream())
        .containsExactly(2, 4, 5);
  }

  private String some(List<String> pieces, int most) {
    return random
        .ints(random.nextInt(1, most + 1), 0, pieces.size())
        .mapToObj(pieces::get)
        .collect(joining());
  }
}
