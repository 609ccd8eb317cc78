package dev.watchpot.shipped;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the status says when the state, the log or the socket is taken away. */
class HealthIT extends OnDisk {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "rm -r ../state",
        "rm ../state/watchpot.db",
        "rm ../state/{watchpot.db-wal,socket}"
      })
  void aStateThatIsDeletedIsSavedAnewWithItsHistory(String deletion) throws Exception {
    Path config = config("", "state-dir: state\n");
    Program run = start(config);
    sh("mkdir before");
    run.awaitLine("before");
    sh(deletion);
    await().until(() -> Program.call("status", "-c", config).out().contains("saved it anew"));
    run.stop("TERM");
    sh("mkdir down");
    start(config).awaitLine("down (directory, offline)");
    assertThat(Program.call("history", "-c", config).out()).contains("before");
    assertThat(run.lines()).noneMatch(line -> line.contains("ERROR"));
  }

  @Test
  void aStateFolderThatCannotBeMadeAgainEndsTheDaemon() throws Exception {
    Program run = start(config("", "state-dir: parent/state\n"));
    run.freeze();
    sh("rm -r ../parent; touch ../parent");
    run.signal("CONT");
    assertThat(run.exitStatus()).isEqualTo(1);
    assertThat(run.lines())
        .last()
        .asString()
        .contains("changes until the next start may be missed");
  }

  @Test
  void aLogFileThatIsMovedAwayIsOpenedAnew() throws Exception {
    Program run = start(config("", "log: {file: log}\n"));
    sh("mv ../log ../log.old; mkdir after");
    run.awaitLine("after");
    assertThat(home.resolve("log")).content().contains("after");
  }

  @Test
  void theHistorySaysWhatItLacks() throws Exception {
    Path config = config("", "state-dir: state\nhistory-max-size: 2kB\n");
    Program run = start(config);
    sh("mkdir d{1..20}");
    run.awaitLine("d9");
    await()
        .until(
            () ->
                Program.call("history", "-c", config, "--since", "1h")
                    .err()
                    .contains("are no longer saved"));
    assertThat(Program.call("history", "-c", config, "--by", "alise").err())
        .contains("no saved event names the writer 'alise'");
  }
}
