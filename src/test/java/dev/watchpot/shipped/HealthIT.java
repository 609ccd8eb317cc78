package dev.watchpot.shipped;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import dev.watchpot.testing.Slow;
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
  @Slow
  void anUpgradeOfJavaIsAProblemUntilARestart() throws Exception {
    // Java finds its home through the real paths of these files, so links to them would not do.
    Shell.sh(
        home,
        """
      cp -rs "$(readlink -f '%s')" jdk
      for file in jdk/bin/java jdk/lib/{libjli.so,modules,server/libjvm.so}; do
        cp --remove-destination "$(readlink -f $file)" $file
      done
      """
            .formatted(System.getProperty("java.home")));
    Shell.needsToRun(home + "/jdk/bin/java -version", "a temp folder from which programs can run");
    Path config = config("", "state-dir: state\n");
    ProcessBuilder command = Program.command("run", "-c", config);
    command.environment().put("JAVA_HOME", home + "/jdk");
    Program run = start(command);
    assertThat(Program.call("status", "-c", config).status()).isZero();

    Shell.sh(home, "cp jdk/lib/modules upgraded; mv upgraded jdk/lib/modules");
    awaitProblem(config, "Java was upgraded");

    run.stop("TERM");
    start(command);
    assertThat(Program.call("status", "-c", config).status()).isZero();
  }

  @Test
  void aBrokenPackageDatabaseIsAProblemUntilItIsRepaired() throws Exception {
    sh("mkdir -p var/lib/dpkg/{info,status}");
    Path config = config("packages: true", "state-dir: state\npackage-root: w\n");
    Program run = start(config);
    sh("touch first");
    awaitProblem(config, "cannot read the package database");

    run.stop("TERM");
    sh("rmdir var/lib/dpkg/status; touch var/lib/dpkg/status");
    run = start(config);
    sh("touch second");
    assertThat(run.awaitLine("second")).endsWith("(in no package)");
    assertThat(Program.call("status", "-c", config).status()).isZero();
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

  private static void awaitProblem(Path config, String text) {
    await()
        .pollInterval(ofSeconds(1))
        .until(
            () -> Program.call("status", "-c", config).out().contains("Needs attention: " + text));
  }
}
