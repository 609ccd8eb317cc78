package dev.watchpot.shipped;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExpectIT extends OnDisk {
  @Test
  void aCommandIsPlannedToItsEdgesUnderEitherNameOfItsFolder() throws Exception {
    Program run = start(config("settle: 300ms", "state-dir: state"));
    sh("ln -s w ../link; touch before");
    assertThat(expect("deploy", home.resolve("link"), "--", "sh", "-c", "touch w/during; exit 7"))
        .isEqualTo(new Shell.Result(7, "", ""));
    sh("touch after");
    assertThat(run.awaitLine("/before")).doesNotContain("deploy");
    assertThat(run.awaitLine("/during")).contains("deploy");
    assertThat(run.awaitLine("/after")).doesNotContain("deploy");
    await()
        .untilAsserted(
            () ->
                assertThat(
                        Program.call(
                                "why", "--state-dir", home.resolve("state"), w.resolve("during"))
                            .out())
                    .containsPattern("Last event: .*deploy"));
    assertThat(status()).startsWith("All is well.");
  }

  @Test
  void aWindowIsANoteUntilItIsEnded() throws Exception {
    start(config("", "state-dir: state"));
    ProcessBuilder open = command("a\nb", "--for", "2h", "w", "elsewhere");
    open.environment().put("SUDO_USER", "alice");
    assertThat(Shell.call(open).err())
        .hasLineCount(1)
        .contains("no watch comes near " + home + "/elsewhere");
    assertThat(status().lines().findFirst().orElseThrow())
        .startsWith("Note: changes in " + w)
        .contains("a\\nb")
        .endsWith("opened by " + System.getProperty("user.name") + " (sudo by alice, it says)");
    assertThat(expect("other").status()).isZero();
    assertThat(expect("--end", "a"))
        .matches(result -> result.status() == 1 && result.err().contains("no open window"));
    assertThat(expect("--end", "a\nb").out()).hasLineCount(1);
    assertThat(expect("--end").out()).hasLineCount(1).contains("other");
    assertThat(status()).startsWith("All is well.");
  }

  @Test
  void withoutADaemonOnlyACommandGoesOn() {
    assertThat(expect("x").status()).isEqualTo(3);
    assertThat(expect("--end").status()).isEqualTo(3);
    assertThat(expect("x", "--for", "8d").status()).isEqualTo(2);
    assertThat(expect("x", "--").status()).isEqualTo(2);
    assertThat(expect("x", "--", "no-such-program").status()).isEqualTo(127);
    assertThat(expect("x", "--", w).status()).isEqualTo(126);
    Shell.Result killed = expect("x", "--", "sh", "-c", "kill -9 $$");
    assertThat(killed.status()).isEqualTo(137);
    assertThat(killed.err()).hasLineCount(1).contains("no daemon answers");
  }

  @ParameterizedTest
  @CsvSource({"absent, 127, command not found", "text, 126, Permission denied"})
  void aFolderOnThePathThatCannotBeEnteredIsPassedOver(String program, int status, String reason) {
    sh("mkdir -m 0 shut; touch text");
    ProcessBuilder command = Shell.withoutCapabilities(command("x", "--", program));
    command.environment().put("PATH", w + "/shut:" + w + ":" + System.getenv("PATH"));

    Shell.Result result = Shell.call(command);

    assertThat(result.status()).isEqualTo(status);
    assertThat(result.err()).endsWith("cannot run " + program + ": " + reason + "\n");
  }

  @Test
  void theCommandGetsItsInputLocaleAndWordsUnchanged() {
    assertThat(
            sh(
                "echo in | LC_ALL=POSIX "
                    + Program.IN_SHELL
                    + " expect x --state-dir . -- sh -c 'cat; printf \"[%s]\" \"$LC_ALL\" \"$@\"' sh $'\\xe9\\\\n7\\n' '' -- --help"))
        .isEqualTo("in\n[POSIX][\udce9\\n7\n][][--][--help]");
  }

  @Test
  void aFrozenDaemonDoesNotStopTheCommand() throws Exception {
    Program run = start(config("", "state-dir: state"));
    run.freeze();
    Shell.Result result = expect("x", "--", "echo", "ran");
    assertThat(result.out()).isEqualTo("ran\n");
    assertThat(result.err()).hasLineCount(1).contains("no answer in 5s");
    run.signal("CONT");
    assertThat(status()).startsWith("All is well.");
  }

  @ParameterizedTest
  @CsvSource({"TERM, 9", "KILL, 137"})
  void aSignalReachesTheCommandOrClosesTheWindow(String signal, int exitStatus) throws Exception {
    start(config("", "state-dir: state"));
    Program client =
        launch(
            command(
                "x",
                "--",
                "sh",
                "-c",
                "trap 'exit 9' TERM; echo ready; exec >&- 2>&-; while kill -0 $PPID; do sleep 0.1; done"));
    client.awaitLine("ready");
    assertThat(status()).contains("while a command runs");
    assertThat(client.stop(signal)).isEqualTo(exitStatus);
    await().untilAsserted(() -> assertThat(status()).startsWith("All is well."));
  }

  private String status() {
    Shell.Result result = Program.call("status", "--state-dir", home.resolve("state"));
    assertThat(result.status()).isZero();
    return result.out();
  }

  private Shell.Result expect(Object... words) {
    return Shell.call(command(words));
  }

  private ProcessBuilder command(Object... words) {
    return Program.command(
            Stream.concat(Stream.of("expect", "--state-dir", "state"), Stream.of(words)).toArray())
        .directory(home.toFile());
  }
}
