package dev.watchpot.app.config;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.testing.Shell;
import dev.watchpot.watch.scope.Scope;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compares {@code exclude-from} with {@code git check-ignore}, on random patterns. */
class GitPatternsIT {
  private static final List<String> FOLDERS = List.of("a", "b", "a/a", "a/b", "b/a", "a/b/a");
  private static final List<String> FILES =
      List.of("ab", "ba", "a.o", "1", "{a,b}", "a b", "a ", "#a", "!a", "[", "*", "~");
  private static final List<String> NAMES =
      List.of(
          "a",
          "a",
          "b",
          "b",
          "*",
          "*",
          "**",
          "**",
          "***",
          "**b",
          "a*",
          "?",
          "??",
          "*.o",
          "[ab]",
          "[!a]*",
          "[^a-b]",
          "[[:digit:]]",
          "[\\a]b",
          "[]a]",
          "{a,b}",
          "a\\ ",
          "a ",
          "a b",
          "#a",
          "\\#a",
          "\\!a",
          "\\[",
          "\\*",
          "a\\",
          ".",
          "..",
          "",
          "~");

  private final Random random = new Random(1);

  @Test
  void bothIgnoreTheSameFiles(@TempDir Path home) throws Exception {
    Shell.needs("git");
    Shell.sh(home, "git init -q --separate-git-dir=git w");
    Path w = home.resolve("w");
    List<String> entries = new ArrayList<>(FILES);
    for (String folder : FOLDERS) {
      Files.createDirectories(w.resolve(folder));
      FILES.forEach(file -> entries.add(folder + "/" + file));
    }
    for (String file : entries) {
      Files.createFile(w.resolve(file));
    }
    entries.addAll(FOLDERS);
    Files.write(home.resolve("entries"), entries);
    Path config =
        Files.writeString(
            home.resolve("c.yaml"), "watches: {w: {paths: w, exclude-from: w/.gitignore}}");

    for (int round = 0; round < Integer.getInteger("rounds", 300); round++) {
      List<String> lines = Stream.generate(this::line).limit(random.nextInt(1, 5)).toList();
      Files.write(w.resolve(".gitignore"), lines);
      String ignored =
          Shell.sh(w, "git -c core.excludesFile= check-ignore --stdin <../entries || [ $? = 1 ]");
      Scope scope = Scope.of(new ConfigFile(config, Map.of()).read().watches().get(0), List.of());
      assertThat(entries)
          .filteredOn(
              entry ->
                  !scope.reports(
                      w + "/" + entry,
                      FOLDERS.contains(entry) ? Event.Kind.DIRECTORY : Event.Kind.FILE))
          .as("%s", lines)
          .isEqualTo(ignored.lines().toList());
    }
  }

  private String line() {
    String names =
        Stream.generate(() -> NAMES.get(random.nextInt(NAMES.size())))
            .limit(random.nextInt(1, 4))
            .collect(joining("/"));
    return sometimes("!")
        + sometimes("/")
        + names
        + (random.nextInt(30) == 0 ? "[" : "")
        + sometimes("/");
  }

  private String sometimes(String text) {
    return random.nextInt(4) == 0 ? text : "";
  }
}
