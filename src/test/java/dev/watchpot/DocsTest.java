package dev.watchpot;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.watchpot.api.Watch;
import dev.watchpot.app.config.ConfigFile;
import dev.watchpot.app.config.Settings;
import dev.watchpot.app.config.WatchKey;
import dev.watchpot.testing.Manual;
import dev.watchpot.watch.fs.Traits;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DocsTest {
  private static final String SHIPPED_WATCHES =
      """
      watches:
        etc: {paths: /etc}
        audit: {paths: /etc}
        audit-keys-and-jobs: {paths: /root}
        audit-programs: {paths: /usr}
        backups: {paths: /srv, bored-after: 26h, when-bored: alert}
      """;

  @TempDir Path scratch;

  @Test
  void theJavaExamplesCompile() throws IOException {
    List<String> classes = new ArrayList<>();
    for (Path page : Manual.pages()) {
      for (String source : Manual.examples(page, "java")) {
        classes.add(Manual.compile(source, scratch));
      }
    }
    assertThat(classes).containsExactly("Example", "ReloadTest", "Timers", "Tally");
  }

  @ParameterizedTest
  @ValueSource(strings = {"yaml", "properties"})
  void theConfigsLoad(String language) throws Exception {
    var environment =
        Map.of(
            "HOOK_SECRET",
            "whsec_AAAA",
            "SMTP_PASSWORD",
            "p",
            "KAFKA_PASSWORD",
            "p",
            "CHAT_URL",
            "https://example.org/hook");
    List<Watch> watches = new ArrayList<>();
    for (Path page : Manual.pages()) {
      for (String example : Manual.examples(page, language)) {
        // Listeners alone are a file for watchpot.d, which counts on the shipped watches.
        boolean dropIn = example.startsWith("listeners:") && !example.contains("\nwatches:");
        String config = (dropIn ? SHIPPED_WATCHES : "") + example;
        watches.addAll(
            new ConfigFile(Files.writeString(scratch.resolve("c." + language), config), environment)
                .read()
                .watches());
      }
    }
    assertThat(watches).isNotEmpty();
  }

  @Test
  void everyWatchKeyIsExplained() throws IOException {
    assertThat(Files.readString(Path.of("docs/configuration.md")))
        .contains(WatchKey.ALL.stream().map(key -> "| `" + key.name() + "`").toList());
  }

  @Test
  void everyExampleFileHasARecipeAndAllRecipesFitIntoOneConfig() throws Exception {
    Path page = Path.of("docs/recipes.md");
    Path folder = Files.createDirectory(scratch.resolve("watchpot.d"));
    try (Stream<Path> examples = Files.list(Path.of("config/examples"))) {
      for (Path example : examples.filter(Files::isRegularFile).toList()) {
        assertThat(Files.readString(page)).contains(example.getFileName().toString());
        if (example.toString().endsWith(".yaml")) {
          Files.copy(example, folder.resolve(example.getFileName()));
        }
      }
    }
    for (String recipe : Manual.examples(page, "yaml")) {
      // The recipe for an ordinary user is a config of its own.
      if (!recipe.startsWith("state-dir:")) {
        Files.writeString(Files.createTempFile(folder, "recipe", ".yaml"), recipe);
      }
    }
    Settings all =
        new ConfigFile(
                Files.copy(Path.of("config/watchpot.yaml"), scratch.resolve("watchpot.yaml")),
                Map.of("CHAT_URL", "https://example.org/hook"))
            .read();
    assertThat(all.watches())
        .map(Watch::name)
        .contains("etc", "uploads", "backups", "logs", "audit");
    assertThat(all.warnings()).isEmpty();
  }

  @Test
  void everyKindOfFileSystemIsInTheManual() throws IOException {
    assertThat(Files.readString(Path.of("docs/guarantees.md")).toLowerCase(Locale.ROOT))
        .contains(Traits.TABLE.stream().flatMap(row -> row.types().stream()).toList());
  }

  @Test
  void everyLinkLeadsSomewhere() throws IOException {
    for (Path page : Manual.pages()) {
      Matcher link =
          Pattern.compile("]\\((?!http)([^)#]*)#?([^)]*)").matcher(Files.readString(page));
      while (link.find()) {
        Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
        assertThat(target).as("a link in " + page).exists();
        if (!link.group(2).isEmpty()) {
          assertThat(anchors(target)).as("a link in " + page).contains(link.group(2));
        }
      }
    }
  }

  /** Returns a page's headings as GitHub spells them in links. */
  private static List<String> anchors(Path page) throws IOException {
    return Files.readString(page)
        .replaceAll("(?ms)^```.*?^```", "")
        .lines()
        .filter(line -> line.startsWith("#"))
        .map(line -> line.replaceAll("[^\\w -]", "").strip())
        .map(heading -> heading.replace(' ', '-').toLowerCase(Locale.ROOT))
        .toList();
  }

  @Test
  void theExampleOfATestPasses() throws Exception {
    String name =
        Manual.compile(Manual.examples(Path.of("docs/library.md"), "java").get(1), scratch);
    try (var loader = new URLClassLoader(new URL[] {scratch.toUri().toURL()})) {
      Class<?> example = loader.loadClass(name);
      assertThatCode(
              () ->
                  example
                      .getMethod("anEditIsReported")
                      .invoke(example.getConstructor().newInstance()))
          .doesNotThrowAnyException();
    }
  }
}
