package dev.watchpot.shipped;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Slow;
import java.io.BufferedReader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import org.junit.jupiter.api.Test;

class LogIT extends OnDisk {
  @Test
  @Slow
  void aStalledReaderHoldsUpNothingElseAndMissesNothing() throws Exception {
    Path config =
        Files.writeString(
            home.resolve("c.yaml"),
            """
        state-dir: state
        log: {file: log}
        watches: {w: {paths: w, interval: 50ms}}
        listeners: {x: {type: exec, per: batch, command: 'echo output; cat >>%s/heard'}}
        """
                .formatted(home));
    Process run = Program.command("run", "-c", config).start();
    try (BufferedReader out = run.inputReader(UTF_8)) {
      assertThat(out.readLine()).contains("watching");
      sh("touch {1..3000}");
      await().until(() -> sh("cat ../log").contains("/w/3000"));
      sh("touch last");
      await().until(() -> sh("cat ../heard || true").contains("/w/last"));
      assertThat(sh("cat ../log")).contains("/w/last");
      await()
          .pollInterval(ofSeconds(5))
          .until(() -> Program.call("status", "-c", config).out().contains("stopped reading"));
      assertThat(
              out.lines()
                  .takeWhile(line -> !line.contains("/w/last"))
                  .filter(line -> line.contains("created"))
                  .count())
          .isEqualTo(3_000);
      // A timer checks the output, so the problem ends a moment after the reading goes on.
      await()
          .pollInterval(ofSeconds(1))
          .until(() -> Program.call("status", "-c", config).status() == 0);
    } finally {
      run.destroyForcibly().waitFor();
    }
  }

  @Test
  void aBoredStopWaitsForASlowReader() throws Exception {
    sh("touch {1..3000}");
    String watch = Program.IN_SHELL + " watch --report-existing --bored-after 10ms .";
    assertThat(sh(watch + " | (sleep 5; grep -c 'created\\|] bored')")).isEqualTo("3001\n");
  }

  @Test
  void aReloadThatFailsHalfWayLeavesTheLogAsItWas() throws Exception {
    String old = "state-dir: state\nlog: {level: debug}\nwatches: {w: {paths: w, interval: 50ms}}";
    Path config = Files.writeString(home.resolve("c.yaml"), old.replace("{w:", "{v:"));
    start(config).stop("TERM");
    try (var database =
            DriverManager.getConnection("jdbc:sqlite:" + home.resolve("state/watchpot.db"));
        var damage = database.createStatement()) {
      damage.executeUpdate("DELETE FROM folders");
    }
    Program run = start(Files.writeString(config, old));
    Files.writeString(config, old.replace("{w:", "{v:").replace("level: debug", "format: json"));
    run.signal("HUP");
    assertThat(run.awaitLine("not reloaded")).doesNotStartWith("{").contains("damaged");
    assertThat(run.lines()).anyMatch(line -> line.matches(".* DEBUG +at dev.watchpot.*"));
    sh("touch f");
    assertThat(run.awaitLine("/w/f")).contains("[w] created");
  }
}
