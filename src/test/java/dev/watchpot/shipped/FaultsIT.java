package dev.watchpot.shipped;

import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.watchpot.api.Event;
import dev.watchpot.api.Listener;
import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Samples;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class FaultsIT extends OnDisk {
  @Test
  void aHistoryThatFillsItsDiskIsPrunedAndSavingGoesOn() throws Exception {
    mount("mount -t tmpfs -o size=3m none w; mkdir files");
    String config =
        "state-dir: w\nwatches: {f: {paths: files, interval: 50ms}}\nhistory-max-size: ";
    Path file = Files.writeString(home.resolve("c.yaml"), config + "1GB");
    Program run = start(file);
    await()
        .pollInterval(ofMillis(50))
        .until(
            () -> {
              sh("touch ../files/{1..150}");
              return run.lines().stream().anyMatch(line -> line.contains("cannot save"));
            });
    Files.writeString(file, config + "100KB");
    run.signal("HUP");
    run.awaitLine("works again");
  }

  @Test
  void itWatchesAndTellsItsHistoryOnAFullDisk() throws Exception {
    mount("mount -t tmpfs -o size=2m none w; mkdir files");
    Path file =
        Files.writeString(
            home.resolve("c.yaml"),
            "state-dir: w/state\nlog: {file: w/log}\nwatches: {f: {paths: files, interval: 50ms}}");
    start(file).stop("TERM");
    sh("cat /dev/zero >filler 2>/dev/null || true; touch ../files/{1..99}");
    assertThat(Program.call("history", "-c", file).out()).contains("watching");
    Program run = start(file);
    run.awaitLine("files/99 (offline)");
    run.awaitLine("cannot write the log file");
    sh("rm filler");
    assertThat(run.awaitLine("it lacks")).matches(".* \\d\\d+ lines");
    run.awaitLine("works again");
    assertThat(Program.call("history", "--event", "created", "-c", file).out()).hasLineCount(99);
  }

  @Test
  void aRenamedWatchGetsALastSweep() throws Exception {
    Path file = config("interval: 1h, settle: 1h", "");
    Program run = start(file);
    sh("touch f; sed -i 's/ w:/ v:/' ../c.yaml");
    run.signal("HUP");
    run.awaitLine("[v] watching");
    assertThat(told(run.lines())).containsExactly("created f");
  }

  @Test
  void aBackupFollowsNoSwappedLinkAndSkipsWhatCannotFit() throws Exception {
    mount("mount -t tmpfs -o size=1m none w; mkdir files");
    Listener backup = Samples.route(home, "type: backup\ndir: w").listener();
    sh(
        "cd ../files; echo private >../secret; ln -s ../secret swapped; ln -s loop loop; head -c 2M /dev/zero >big; echo a >small");
    for (String name : List.of("swapped", "loop", "big", "small")) {
      Path file = home.resolve("files").resolve(name);
      backup.onEvent(Samples.event(Event.Type.CREATED, file).after(Samples.stat(2 << 20)).build());
    }
    assertThat(sh("find . -type f -printf %f")).isEqualTo("small.0");
    sh("ln -s w ../theirs; chown -h nobody ../theirs");
    assertThatThrownBy(
            () ->
                Samples.route(home, "type: backup\ndir: theirs")
                    .listener()
                    .onEvent(Samples.created(home + "/files/small")))
        .hasMessageContaining("belongs to nobody");
  }

  @Test
  void aHangupAtTheStartKillsNothing() throws Exception {
    Program run = launch(Program.command("run", "-c", config("", "")));
    sh(
        "until grep -q java /proc/"
            + run.pid()
            + "/comm; do :; done; for n in {1..100}; do kill -HUP "
            + run.pid()
            + "; sleep .005; done");
    run.awaitLine("watching");
    assertThat(run.stop("TERM")).isEqualTo(143);
  }
}
