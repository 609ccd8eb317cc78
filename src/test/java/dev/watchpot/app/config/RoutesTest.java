package dev.watchpot.app.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.api.Event;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.testing.Manual;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RoutesTest {
  @Test
  void aPluginKeepsTheKeysThatItReadsItself(@TempDir Path folder) throws Exception {
    String source =
        """
        import dev.watchpot.api.*;
        public class Old implements ListenerType {
          public String name() { return "old"; }
          public Listener create(Options options) {
            options.text("skip");
            options.text("include");
            options.duration("settle", java.time.Duration.ZERO);
            return event -> {};
          }
        }
        """;
    Manual.plugin(folder.resolve("plugins/old.jar"), Manual.compile(source, folder), folder);
    Path config =
        Files.writeString(
            folder.resolve("c.yaml"),
            """
            plugin-dir: plugins
            watches: {x: {paths: plugins}}
            listeners: {x: {type: old, include: ^a, skip: weekends, settle: 5s, at-most-every: 1m}}
            """);

    Settings settings = new ConfigFile(config, Map.of()).read();

    assertThat(settings.warnings()).isEmpty();
    Route route = settings.routes().get(0);
    assertThat(route.selection().skip()).isEmpty();
    assertThat(route.waits().settle()).isZero();
    assertThat(route.waits().atMostEvery()).isEqualTo(Duration.ofMinutes(1));
  }

  @Test
  void theRecipeForAlarmsAloneTellsOfACrashButOfNoOtherStart(@TempDir Path folder)
      throws Exception {
    String events =
        Files.readString(Path.of("docs/webhooks.md"))
            .replaceFirst("(?s).*To get only alarms,\\s+add `([^`]+)`.*", "$1");
    Route route =
        read(folder, "type: webhook, url: 'http://127.0.0.1/', format: slack, " + events)
            .routes()
            .get(0);
    Event.Builder start = Event.builder(Event.Type.WATCHING, "plain", folder);
    assertThat(route.selection().takes(start.build())).isFalse();
    assertThat(route.selection().takes(start.crashed(true).build())).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      command: date, events: heartbeat, watches: plain | none of its watches has 'heartbeat'
      command: date, events: heartbeat |
      command: date, events: [heartbeat, bored], watches: plain |
      command: [/no/such/program, x] | /no/such/program does not exist
      command: ["/no/such/{name}"] |
      command: [/bin/sh, /no/such/script] |
      command: date, not-by: /no/such/program | /no/such/program does not exist
      command: date, not-by: "user:no-such-user" | there is no user no-such-user
      command: date, not-by: ["user:root", "user:54321", "unit:any", /bin/sh] |
      """)
  void whatCanNeverWorkGetsAWarning(String keys, String warning, @TempDir Path folder)
      throws Exception {
    List<String> warnings = read(folder, "type: exec, " + keys).warnings();
    if (warning == null) {
      assertThat(warnings).isEmpty();
    } else {
      assertThat(warnings).singleElement().asString().contains(warning);
    }
  }

  private static Settings read(Path folder, String listener) throws Exception {
    String text =
        "watches: {plain: {paths: a}, beats: {paths: b, heartbeat: 1m, who: true}}\nlisteners: {x: {"
            + listener
            + "}}";
    return new ConfigFile(Files.writeString(folder.resolve("c.yaml"), text), Map.of()).read();
  }

  @Test
  void aMissingPluginIsExplainedByItsCause(@TempDir Path folder) throws Exception {
    var config =
        new ConfigFile(
            Files.writeString(
                folder.resolve("c.yaml"),
                "plugin-dir: plugins\nwatches: {w: {paths: w}}\nlisteners: {x: {type: tally}}"),
            Map.of());
    assertThatThrownBy(config::read).hasMessageContaining("plugins does not exist");
    Path jar = Files.createDirectory(folder.resolve("plugins")).resolve("tally.jar");
    new JarOutputStream(Files.newOutputStream(jar), new Manifest()).close();
    assertThatThrownBy(config::read).hasMessageContaining("add the file META-INF/services/");
  }
}
