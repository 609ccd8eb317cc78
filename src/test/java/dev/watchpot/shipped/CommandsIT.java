package dev.watchpot.shipped;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.Manual;
import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandsIT extends OnDisk {
  @Test
  void logsAChangeAndStopsWhenBoredInAnyLocale() throws Exception {
    ProcessBuilder command =
        Program.command(
            "watch",
            "--interval",
            "50ms",
            "--instant",
            ".",
            "--bored-after",
            "3s",
            "--exec",
            "echo \"in $LC_ALL\"");
    command.directory(w.toFile()).environment().put("LC_ALL", "C");
    Program run = start(command);
    sh("mkdir $'\\xe6\\x97\\xa5'");
    assertThat(run.exitStatus()).isZero();
    assertThat(run.lines().get(0)).matches("\\d{4}-\\d\\d-\\d\\d \\d\\d:\\d\\d:\\d\\d\\.\\d{3} .*");
    assertThat(run.lines())
        // A busy machine may cause a warning about slow sweeps.
        .filteredOn(line -> !line.contains("sweeps take"))
        .map(line -> line.substring(24).replaceFirst("; it watches .*", ""))
        .containsExactly(
            "INFO  [watch] watching " + w + " (0 entries, every 50ms, stops when bored for 3s)",
            "INFO  [watch] created " + w + "/日 (directory)",
            "INFO  [watch] sh: in C",
            "INFO  [watch] bored: no change for 3s, stopping (to keep it running, set bored-after to never)");
  }

  @Test
  void anArgumentNeedNotBeText() {
    assertThat(
            sh(
                "mkdir $'\\xff'; touch $'\\xff/f'; LC_ALL=C "
                    + Program.IN_SHELL
                    + " watch --bored-after 10ms $'\\xff'"))
        .contains("/\\xff (1 entry");
  }

  @Test
  void aSignalIsNotBoredom() throws Exception {
    assertThat(start(config("", "")).stop("TERM")).isEqualTo(143);
  }

  @ParameterizedTest
  @CsvSource({
    "watch, PATH",
    "wach ., 'watch'",
    "watch --intervall 1s ., '--interval'",
    "watch --interval soon ., --interval: 'soon'",
    "watch --once ., state-dir",
    "watch --per batch ., --exec",
    "watch --per day --exec true ., --per: 'day'",
    "help wach, 'watch'",
    "check -c nowhere.yaml, nowhere.yaml",
    "history --since noon, not a time"
  })
  void wrongUsageIsOneLineOnStandardError(String arguments, String words) {
    Shell.Result result = Program.call((Object[]) arguments.split(" "));
    assertThat(result.status()).isEqualTo(2);
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).hasLineCount(1).contains(words);
  }

  @ParameterizedTest
  @CsvSource({"help, --help", "help watch, watch --help"})
  void helpIsAlsoACommand(String command, String flag) {
    Shell.Result result = Program.call((Object[]) command.split(" "));
    assertThat(result).isEqualTo(Program.call((Object[]) flag.split(" ")));
    assertThat(result.out()).contains("Exit status");
    assertThat(result.err()).isEmpty();
  }

  @Test
  void perBatchRunsTheCommandOnceForManyFiles() {
    String watch = "watch --report-existing --bored-after 10ms --per batch --exec 'wc -l' .";
    assertThat(sh("touch $(seq 30); " + Program.IN_SHELL + " " + watch).lines())
        .filteredOn(line -> line.contains(" sh: "))
        .singleElement()
        .asString()
        .endsWith(" sh: 30");
  }

  @Test
  void aClosedPipeEndsItEvenWhenIdle() {
    assertThat(
            sh("set -o pipefail; " + Program.IN_SHELL + " watch --bored-after never . | head -1"))
        .contains("watching");
  }

  @Test
  void itsOwnOutputIsNoChange() throws IOException {
    Path config =
        config(
            "bored-after: 500ms",
            "log: {file: w/log, format: json}\nstate-dir: w/state\nlisteners: {x: {type: backup, dir: w/far/vault}}");
    assertThat(sh(Program.IN_SHELL + " run -c '" + config + "' >out; cmp log out; cat out"))
        .hasLineCount(2)
        .contains("\"event\":\"bored\"");
  }

  @Test
  void hintsCoverNewFoldersAndKeepAMoveWhole() throws IOException {
    Program run = start(config("interval: 1h, instant: yes", ""));
    for (String step :
        List.of(
            "mkdir -p a/b; : created " + w + "/a/b",
            "echo >../f; mv ../f a/b; : created " + w + "/a/b/f",
            "mv a/b/f g; : moved")) {
      sh(step);
      run.awaitLine(step.split(": ")[1]);
    }
    assertThat(told(run.lines()))
        .containsExactly("created a", "created a/b", "created a/b/f", "moved a/b/f -> g");
  }

  @Test
  void undeliveredEventsMakeStatusThree() throws Exception {
    String listener =
        "listeners: {x: {type: exec, events: bored, command: sleep 9, timeout: 200ms, give-up-after: 1h}}";
    Program run = start(config("bored-after: 10ms", listener));
    assertThat(run.exitStatus()).isEqualTo(3);
    run.awaitLine("timed out after 200ms");
  }

  @Test
  void theManualsPluginRuns() throws Exception {
    String name = Manual.compile(Manual.examples(Path.of("docs/library.md"), "java").get(3), home);
    Manual.plugin(home.resolve("plugins/tally.jar"), name, home);
    String listeners = "plugin-dir: plugins\nlisteners:\n  x:\n    type: tally\n";
    assertThat(Program.call("check", "-c", config("", listeners + "    fil: w/tally")).err())
        .contains("c.yaml:8: unknown key 'fil'", "'file'");
    sh("touch f");
    assertThat(
            start(
                    config(
                        "report-existing: on, bored-after: 300ms", listeners + "    file: w/tally"))
                .exitStatus())
        .isZero();
    assertThat(w.resolve("tally")).hasContent("CREATED " + w + "/f");
  }

  @Test
  void aCommandTypedAsForOtherToolsGetsAHint() throws Exception {
    assertThat(Program.call("watch", "src", "--", "ls", "-l").err())
        .contains("try: watchpot watch src --exec 'ls -l'");
    assertThat(Program.call("run", "make").err()).contains("try: watchpot watch . --exec make");
  }
}
