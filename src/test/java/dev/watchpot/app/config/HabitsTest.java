package dev.watchpot.app.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.testing.FakeTime;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HabitsTest {
  @ParameterizedTest
  @CsvSource(
      delimiterString = " => ",
      quoteCharacter = '`',
      value = {
        "paths: [/w, '!/w/tmp'] => put it in 'exclude'",
        "paths: /w, exclude: '!*.log' => put it in 'include'",
        "paths: /w, include: ['!*.tmp', '*'] => move it to the end",
        "paths: /w, exclude: '.*\\.tmp' => regular expression",
        "paths: /w, exclude: '^cache' => regular expression",
        "paths: /w, exclude: 'a(?:b)' => regular expression",
        "paths: /w, include: '*.(c|h)' => *.{c,h}",
        "paths: /w, include: '*.@(c|h)' => {a,b}",
        "paths: /w, include: '(?i)jpg' => 'ignore-case'",
        "paths: /w, exclude: '+ *.c' => in 'include'",
        "paths: /w, exclude: 'build\\out' => write /",
        "paths: /w, include: .jpg => \"*.jpg\"",
        "paths: /w, exclude: /node_modules => ./node_modules"
      })
  void aPatternForAnotherWatcherGetsAWarning(String keys, String advice) throws Exception {
    assertThat(warnings(keys))
        .singleElement()
        .asString()
        .startsWith("/c.yaml:1: ")
        .contains(advice);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "paths: /w, include: '!*.tmp'",
        "paths: /w, exclude: ['*.log', '!keep.log']",
        "paths: /w, exclude: ['.*', '.*.swp', .git, '~$*', '*(1).pdf', '\\!a', 'a\\*', '*.c++']",
        "paths: /w, exclude: ['*(?).*', '*(??).pdf']",
        "paths: /w/a, exclude: [/w/a/b, '/*/a/c', '/{w,x}/a']",
        "paths: /, exclude: /proc",
        "paths: /w, exclude: [print$, .swp]",
        "paths: '/*/a', exclude: /w/a/b"
      })
  void aSoundPatternGetsNone(String keys) throws Exception {
    assertThat(warnings(keys)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "debounce, settle",
    "ignorePatterns, exclude",
    "extensions, include",
    "recursive, max-depth: 1",
    "command, listeners"
  })
  void anotherWatchersKeyIsAnsweredWithOurs(String key, String advice) {
    assertThatThrownBy(() -> warnings("paths: /w, " + key + ": x")).hasMessageContaining(advice);
  }

  private static List<String> warnings(String keys) throws Exception {
    Path file = new FakeTime().newFileSystem().getPath("/c.yaml");
    Files.writeString(file, "watches: {w: {" + keys + "}}");
    return new ConfigFile(file, Map.of()).read().warnings();
  }
}
