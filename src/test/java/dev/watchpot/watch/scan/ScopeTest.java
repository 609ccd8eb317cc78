package dev.watchpot.watch.scan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.base.pattern.Spelling;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.scope.Scope;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScopeTest {
  private static final List<String> FILES =
      List.of("a.log", "a.txt", "cache/c.log", "d/b.log", "d/e/f.txt");

  private final FakeTime time = new FakeTime();
  private final FileSystem files = time.newFileSystem();
  private final Path w = files.getPath("/w");

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /w          | *.log |        | 9 | a.log cache/c.log d/b.log
          /w          | *.log | cache/ | 9 | a.log d/b.log
          /w          |       | d/e    | 9 | a.log a.txt cache cache/c.log d d/b.log
          /w          |       |        | 1 | a.log a.txt cache d
          /w/*.log    |       |        | 9 | a.log
          /w/*/*.log  |       |        | 9 | cache/c.log d/b.log
          /w/**/*.txt |       |        | 9 | a.txt d/e/f.txt
          /w/d/b.log  |       |        | 9 | d/b.log
          """)
  void reportsWhatItCovers(String path, String include, String exclude, int depth, String expected)
      throws IOException {
    Files.createDirectory(w);
    var sweeps =
        new Sweeps(
            Watch.of(files.getPath(path))
                .include(patterns(include))
                .exclude(patterns(exclude))
                .maxDepth(depth),
            Source.of(files),
            time);
    makeFiles();
    assertThat(String.join(" ", sweeps.next()).replace("created ", "")).isEqualTo(expected);
  }

  @Test
  void newSettingsInventNothingAndLoseNothing() throws IOException {
    makeFiles();
    var sweeps = new Sweeps(Watch.of(w.resolve("d")).exclude("*.txt"), Source.of(files), time);
    assertThat(sweeps.switchTo(Watch.of(w).exclude("cache/").compare(Watch.Compare.CONTENT)))
        .isEmpty();
    Files.delete(w.resolve("d/b.log"));
    assertThat(sweeps.switchTo(Watch.of(w).include("*.log")))
        .map(Change::path)
        .containsExactly("/w/d/b.log");
  }

  @Test
  void ignoringCaseInventsNothingAndLosesNothing() throws IOException {
    makeFiles();
    Watch.Builder watch = Watch.of(w.resolve("*/*.LOG")).exclude("CACHE/");
    var sweeps = new Sweeps(watch, Source.of(files), time);
    Files.createFile(w.resolve("d/new.log"));
    assertThat(sweeps.switchTo(watch.ignoreCase(true))).isEmpty();
    Files.delete(w.resolve("d/b.log"));
    Files.delete(w.resolve("cache/c.log"));
    assertThat(sweeps.next()).containsExactly("deleted d/b.log");
    assertThat(sweeps.switchTo(watch.ignoreCase(false))).isEmpty();
  }

  @Test
  void anUpgradeFromExactSpellingInventsNothing() throws IOException {
    Path gained =
        Files.createDirectories(w.resolve(Normalizer.normalize("é", Normalizer.Form.NFD)));
    Path dropped =
        Files.createDirectories(w.resolve(Normalizer.normalize("ö", Normalizer.Form.NFD)));
    Files.createFile(gained.resolve("a"));
    Files.createFile(dropped.resolve("a.log"));
    Watch.Builder watch = Watch.of(w).include("é/", "*.log").exclude("ö/");
    var old =
        new Scope.Rules(
            List.of("/w"),
            List.of("é/", "*.log"),
            List.of("ö/"),
            Integer.MAX_VALUE,
            false,
            List.of(),
            false,
            Spelling.EXACT);
    var sweeps = new Sweeps(watch, new Scope(old), Source.of(files), time);
    assertThat(sweeps.switchTo(watch)).isEmpty();
    Files.delete(gained.resolve("a"));
    Files.delete(dropped.resolve("a.log"));
    assertThat(sweeps.changes()).map(Change::path).containsExactly(gained + "/a");
  }

  private void makeFiles() throws IOException {
    for (String name : FILES) {
      Files.createDirectories(w.resolve(name).getParent());
      Files.writeString(w.resolve(name), name);
    }
  }

  private static String[] patterns(String pattern) {
    return Stream.ofNullable(pattern).toArray(String[]::new);
  }
}
