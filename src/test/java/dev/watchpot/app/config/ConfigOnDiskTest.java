package dev.watchpot.app.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.api.Event;
import dev.watchpot.api.Watch;
import dev.watchpot.state.Selection;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What {@code status} and {@code check} learn about a config, beyond its settings. */
class ConfigOnDiskTest {
  private final Path folder = new FakeTime().newFileSystem().getPath("/conf");
  private final ConfigFile config = new ConfigFile(folder.resolve("c.yaml"), Map.of());

  @BeforeEach
  void makeFolders() throws IOException {
    Files.createDirectories(folder.resolve("c.d"));
    write("c.yaml", "watches: {x: {paths: w}}");
  }

  @Test
  void ignoredFilesAreNamedUnlessTheyAreLeftovers() throws Exception {
    for (String name :
        "two.conf .hidden.yaml a.yaml~ .a.yaml.swp #a.yaml# .#a.yaml a.yaml.dpkg-old a.yaml.rpmnew a.yaml.ucf-dist a.yaml.bak .gitkeep"
            .split(" ", -1)) {
      write("c.d/" + name, "");
    }
    write("c.d/a.yaml", "watches: {y: {paths: w}}");
    Files.createDirectory(folder.resolve("c.d/more.yaml"));
    assertThat(config.ignoredFiles())
        .map(file -> file.getFileName().toString())
        .containsExactly(".hidden.yaml", "more.yaml", "two.conf");
    assertThat(config.check().warnings())
        .hasSize(3)
        .last()
        .asString()
        .startsWith("/conf/c.d/two.conf: warning: this is ignored");
  }

  @Test
  void theDigestFollowsValuesDropInsAndSecretsButNoComments() throws Exception {
    write("secret", "a");
    write("c.yaml", "watches: {x: {paths: '${file:secret}'}}");
    String inForce = config.load().digest();
    write("c.yaml", "# Hello\nwatches:\n  x:\n    paths: ${file:secret}\n");
    assertThat(config.digest()).isEqualTo(inForce);
    write("secret", "b");
    String withSecret = config.digest();
    write("c.d/a.yaml", "watches: {y: {paths: w}}");
    assertThat(List.of(inForce, withSecret, config.digest())).doesNotHaveDuplicates();
  }

  @Test
  void checkWarnsOfMissingPathsButNotOfAPatternWithoutMatches() throws Exception {
    write("c.yaml", "watches: {x: {paths: [wwww, 'c.d/*.log', 'logs/*.log']}}");
    assertThat(AbsentPaths.warnings(config.check()))
        .containsExactly(
            "/conf/c.yaml:1: warning: [x] /conf/wwww does not exist; the watch will wait for it",
            "/conf/c.yaml:1: warning: [x] /conf/logs does not exist; the watch will wait for it");
  }

  @Test
  void aBlankWhenBoredIsAWarningOnlyIfTheWatchWillStop() throws Exception {
    write(
        "c.yaml",
        """
        defaults:
          when-bored:
        watches:
          a: {paths: w, bored-after: 1h, when-bored: }
          b: {paths: w, bored-after: 1h}
          c: {paths: w, bored-after: 1h, when-bored: stop}
          d: {paths: w, when-bored: }
        """);
    assertThat(config.read().warnings())
        .allMatch(warning -> warning.contains("the watch stops when it is bored"))
        .map(warning -> warning.split(": ", 2)[0])
        .containsExactly("/conf/c.yaml:2", "/conf/c.yaml:4");
  }

  @Test
  void aQuietServerNeverBoresTheShippedConfig() throws Exception {
    assertThat(new ConfigFile(Path.of("config/watchpot.yaml"), Map.of()).read().watches())
        .map(Watch::boredAfter)
        .containsOnly(Watch.NEVER);
  }

  @Test
  void aChatHearsOfACrashButOfNoOtherStart() throws Exception {
    write(
        "c.yaml",
        "watches: {w: {paths: w}}\nlisteners: {x: {type: webhook, format: slack, url: 'http://127.0.0.1/'}}");
    Selection chat = config.read().routes().get(0).selection();
    Event.Builder watching = Samples.event(Event.Type.WATCHING, folder);
    assertThat(chat.takes(watching.build())).isFalse();
    assertThat(chat.takes(watching.crashed(true).build())).isTrue();
  }

  private void write(String name, String text) throws IOException {
    Files.writeString(folder.resolve(name), text);
  }

  @Test
  void onlyMessagesAndWebhooksHurryForANotableChange() throws Exception {
    write(
        "c.yaml",
        "watches: {x: {paths: w}}\nlisteners: {a: {type: exec, command: make, settle: 2s}, b: {type: webhook, url: 'http://127.0.0.1/', settle: 2s}, c: {type: mail, to: a@example.org, server: 'smtp://localhost'}}");
    assertThat(config.read().routes())
        .map(route -> route.waits().notableEndsSettle())
        .containsExactly(false, true, true);
  }

  @Test
  void patternsFromFilesComeBeforeExcludeAndAMissingFileIsAMistake() throws Exception {
    write(
        "c.yaml",
        "defaults: {exclude-from: ignore}\nwatches: {x: {paths: w, exclude: '!a.o'}, y: {paths: w, exclude-from: []}}");
    assertThatThrownBy(config::read)
        .hasMessageContaining("c.yaml:1: exclude-from: cannot read /conf/ignore");
    write("ignore", "# output\r\n/build \r\n\r\n*.o");
    assertThat(config.read().watches())
        .map(Watch::exclude)
        .containsExactly(List.of("./build", "*.o", "!a.o"), List.of());
    write("c.yaml", "watches: {x: {paths: w, exclude-from: ignore, exclude: '!a.o'}}");
    assertThat(config.read().warnings()).isEmpty();
    write("ignore", "*.o");
    write("c.yaml", "watches: {x: {paths: w, exclude: '${file:ignore}'}}");
    assertThat(config.read().warnings()).anyMatch(line -> line.contains("'exclude-from'"));
  }

  @Test
  void aLeadingExclamationMarkIsJudgedByTheFilesThatTheWatchReads() throws Exception {
    write("ignore", "*.o");
    write("c.yaml", "defaults: {exclude-from: ignore}\nwatches: {x: {paths: w, exclude: '!a.o'}}");
    assertThat(config.read().warnings()).isEmpty();
    write("c.yaml", "defaults: {exclude: '!a.o'}\nwatches: {x: {paths: w, exclude-from: ignore}}");
    assertThat(config.read().warnings()).isEmpty();
    write("c.yaml", "defaults: {exclude: '!a.o'}\nwatches: {x: {paths: w}, y: {paths: w}}");
    assertThat(config.read().warnings())
        .singleElement()
        .asString()
        .contains("c.yaml:1: warning: exclude: a ! takes back");
  }

  @Test
  void bracesInPathsAreChoicesAndAlsoANameThatMayBeMissing() throws Exception {
    write("c.yaml", "watches: {x: {paths: ['/srv/{a,b{1,2}}/*.{x,y}', '{c,d}', '/{id}']}}");
    assertThat(config.read().watches().get(0).paths())
        .map(Path::toString)
        .containsExactlyInAnyOrder(
            "/srv/a/*.{x,y}",
            "/srv/b1/*.{x,y}",
            "/srv/b2/*.{x,y}",
            "/conf/c",
            "/conf/d",
            "/conf/{c,d}",
            "/srv/{a,b{1,2}}/*.{x,y}",
            "/{id}");
    assertThat(AbsentPaths.warnings(config.read()))
        .hasSize(6)
        .noneMatch(line -> line.contains(",d}"));
    write("c.yaml", "watches: {x: {paths: '" + "{a,b}".repeat(40) + "'}}");
    assertThatThrownBy(config::read).hasMessageContaining("more than 1000 paths");
  }
}
