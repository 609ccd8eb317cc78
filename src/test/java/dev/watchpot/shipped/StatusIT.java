package dev.watchpot.shipped;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.app.control.ControlClient;
import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What Watchpot says about itself is true. */
class StatusIT extends OnDisk {
  @Test
  void notesComeAndGoAndLeaveTheExitStatusAlone() throws Exception {
    String rest = "  some: {paths: [w, optional]}\n  none: {paths: wwww}\nstate-dir: state";
    Path config = config("", rest);
    start(config);
    sh("mkdir ../c.d; touch ../c.d/two.conf");
    config("max-depth: 3", rest);
    Shell.Result status = Program.call("status", "-c", config);
    assertThat(status.status()).isZero();
    assertThat(status.out())
        .startsWith("Note: [none] has nothing to watch: " + home + "/wwww does not exist (and 3")
        .contains("differs from the one in force", "two.conf is ignored", "optional does not");
    assertThat(Program.call("reload", "-c", config).err()).contains("wwww", "optional", "two.conf");
    sh("mkdir ../wwww ../optional; rm ../c.d/two.conf");
    await().untilAsserted(() -> assertThat(status(config)).startsWith("All is well."));
    sh("rmdir ../optional");
    await().untilAsserted(() -> assertThat(status(config)).startsWith("Note: [some] " + home));
  }

  @Test
  void patternsThatLeaveNothingAreANoteButAnEmptyFolderIsNone() throws Exception {
    sh("mkdir -p ../d/sub ../inbox; touch ../d/x.dump");
    Path config =
        config(
            "",
            """
          file: {paths: d/x.dump}
          inbox: {paths: inbox, exclude: "*.part"}
          below: {paths: "d/x.dump/*"}
          excluded: {paths: d, exclude: "*"}
          included: {paths: d, include: "*.dmup"}
          starred: {paths: "*/.shh/keys"}
        state-dir: state""");
    start(config);
    await()
        .untilAsserted(
            () ->
                assertThat(status(config))
                    .contains(
                        "(and 3 more)",
                        "[below] has nothing",
                        "[excluded] has nothing",
                        "[included] has nothing",
                        "[starred] has nothing"));
    sh("touch ../d/x.dmup");
    await().untilAsserted(() -> assertThat(status(config)).doesNotContain("[included] has"));
  }

  @Test
  void aSettingThatNeedsARestartIsANoteUntilThen() throws Exception {
    Path config = config("", "state-dir: state");
    start(config);
    config("", "state-dir: other");
    Path state = home.resolve("state");
    assertThat(Program.call("reload", "--state-dir", state).status()).isZero();
    assertThat(Program.call("status", "--state-dir", state).out())
        .startsWith("Note: the new state-dir needs a restart");
  }

  @Test
  void onlyAKillIsACrashAndItIsToldOnce() throws Exception {
    Path config = config("", "state-dir: state\nlog: {format: json}");
    Program run = start(config);
    assertThat(run.awaitLine("watching")).doesNotContain("down_since");
    run.stop("KILL");
    run = start(config);
    assertThat(run.awaitLine("watching")).contains("down_since", "\"crashed\":true", "WARN");
    run.stop("TERM");
    assertThat(lastStart("run", "--once", "-c", config))
        .contains("down_since")
        .doesNotContain("crashed");
    config("bored-after: 100ms", "state-dir: state\nlog: {format: json}");
    assertThat(lastStart("run", "-c", config)).contains("down_since").doesNotContain("crashed");
    assertThat(lastStart("run", "-c", config)).contains("down_since").doesNotContain("crashed");
    assertThat(Program.call("history", "--summary", "-c", config).out())
        .containsOnlyOnce("crashed   w (down for at most ");
  }

  @Test
  void anAlertEndsWhenBoredAfterIsRaised() throws Exception {
    Program run = start(config("bored-after: 100ms, when-bored: alert", "state-dir: state"));
    run.awaitLine("still watching");
    Path config = config("bored-after: never, when-bored: alert", "state-dir: state");
    assertThat(Program.call("reload", "-c", config).status()).isZero();
    assertThat(status(config)).startsWith("All is well.");
  }

  @Test
  void aWaitingListenerSaysUntilWhen() throws Exception {
    Path config =
        config("", "state-dir: state\nlisteners: {x: {type: exec, command: 'true', settle: 9m}}");
    Program run = start(config);
    sh("touch f");
    run.awaitLine("created");
    await()
        .untilAsserted(
            () ->
                assertThat(status(config))
                    .containsPattern("x +waits until [-\\d :]+ \\(settle\\) +1"));
  }

  @Test
  void aBoredStopSaysThatThePathNeverExisted() {
    Shell.Result run = Program.call("watch", "--bored-after", "100ms", home.resolve("wwww"));
    assertThat(run.status()).isZero();
    assertThat(run.out()).contains(home + "/wwww never existed;");
  }

  @Test
  void aDaemonWithoutAStateFolderIsNotSaidToBeDown() throws Exception {
    Path config = config("", "");
    start(config);
    assertThat(Program.call("why", "-c", config, w).out())
        .contains("cannot be asked", "no state-dir")
        .doesNotContain("No daemon is running");
  }

  @Test
  void aDaemonIsNotTakenForThatOfAnotherConfig() throws Exception {
    Path config = config("", "state-dir: state");
    var daemon = new ControlClient(home.resolve("state"));
    Duration timeout = Duration.ofMinutes(1);
    assertThat(daemon.runs(config, timeout)).isFalse();
    start(config);
    Path link = Files.createSymbolicLink(home.resolve("link.yaml"), config);
    assertThat(daemon.runs(link, timeout)).isTrue();
    assertThat(daemon.runs(Files.copy(config, home.resolve("copy.yaml")), timeout)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"GMT+3, -0300", "PST, +0000", "'AAA-1BBB-2,J100/0,J100/1:00:01', +0100 GMT+01:00"})
  void theVariableTzMeansWhatItMeansToDate(String zone, String offset) throws Exception {
    ProcessBuilder command =
        Program.command("run", "-c", config("", "log: {time-format: '%z %Z'}"));
    command.environment().put("TZ", zone);
    assertThat(start(command).awaitLine("watching")).startsWith(offset);
  }

  private static String status(Path config) {
    return Program.call("status", "-c", config).out();
  }

  private static String lastStart(Object... arguments) {
    return Program.call(arguments)
        .out()
        .lines()
        .filter(line -> line.contains("\"watching\""))
        .reduce((earlier, later) -> later)
        .orElseThrow();
  }

  @Test
  void runningOutOfInotifyWatchesIsANoteAndLosesNoChange() throws Exception {
    Shell.needsToRun(
        "unshare -Ur sh -c 'echo 10 >/proc/sys/user/max_inotify_watches'", "user namespaces");
    sh("mkdir $(seq 30)");
    Path config = config("instant: true", "state-dir: state");
    ProcessBuilder command = Program.command("run", "-c", config);
    // A user namespace has a limit of its own.
    String limited = "echo 10 >/proc/sys/user/max_inotify_watches && exec \"$@\"";
    command.command().addAll(0, List.of("unshare", "-Ur", "sh", "-c", limited, "sh"));
    Program run = start(command);

    assertThat(Program.call("status", "-c", config).out())
        .startsWith("Note: [w] ran out of inotify");
    sh("for n in $(seq 30); do touch $n/f; done");
    IntStream.rangeClosed(1, 30).forEach(n -> run.awaitLine("created " + w + "/" + n + "/f"));
  }
}
