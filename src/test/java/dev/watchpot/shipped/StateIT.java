package dev.watchpot.shipped;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class StateIT extends OnDisk {
  @Test
  void onceCatchesUpAndHistoryRepeatsTheLog() throws Exception {
    sh("echo a >f");
    Path config =
        config(
            "diff: all",
            "state-dir: state\nlisteners: {x: {type: exec, command: '${env:HOME}/none', events: awake}}");
    Program.call("run", "--once", "-c", config);
    sh("echo b >>f");
    String log = Program.call("run", "--once", "-c", config).out();
    ProcessBuilder history =
        Program.command("history", "-c", config, "--since", "1h", w.resolve("f"));
    history.environment().remove("HOME");
    assertThat(Shell.call(history).out())
        .contains("offline", "    +b")
        .isEqualTo(log.substring(log.indexOf('\n') + 1));
    sh("rm f");
    assertThat(Program.call("forget", "-c", config, "w").status()).isZero();
    assertThat(Program.call("run", "--once", "-c", config).out()).hasLineCount(1);
  }

  @Test
  void killsLoseNothingAndRepeatNothing() throws Exception {
    Path config = config("interval: 10ms", "state-dir: state");
    var random = new Random(4);
    List<String> made = new ArrayList<>();
    for (int kill = 0; kill < 5; kill++) {
      try (Program run = start(config)) {
        for (int n = random.nextInt(1_500); n >= 0; n--) {
          made.add("created " + Files.createFile(w.resolve(kill + "-" + n)).getFileName());
        }
      }
    }
    Program.call("run", "--once", "-c", config);
    List<String> history =
        told(Program.call("history", "-c", config, "--event", "created").out().lines().toList());
    assertThat(history.stream().sorted().toList()).isEqualTo(made.stream().sorted().toList());
  }

  @Test
  void aSecondDaemonAndADamagedFileHaveTheirStatuses() throws Exception {
    Path config = config("", "state-dir: state");
    Program run = start(config);
    assertThat(Program.call("run", "-c", config))
        .matches(second -> second.status() == 1 && second.err().contains("in use"));
    run.stop("TERM");
    Files.writeString(home.resolve("state/watchpot.db"), "rubbish ".repeat(999));
    assertThat(Program.call("run", "-c", config))
        .matches(third -> third.status() == 4 && third.err().contains("damaged"));
  }

  @Test
  void idleSweepsWriteNothing() throws Exception {
    Program run = start(config("heartbeat: 200ms", "state-dir: state"));
    run.awaitLine(4, line -> line.contains("heartbeat"), TIMEOUT);
    String before = sh("stat -c '%s %y' ../state/*");
    run.awaitLine(run.lineCount() + 6, line -> line.contains("heartbeat"), TIMEOUT);
    assertThat(sh("stat -c '%s %y' ../state/*")).isEqualTo(before);
  }

  @Test
  void aFullDiskIsOneErrorAndLosesNothing() throws Exception {
    mount("mount -t tmpfs -o size=1m tmpfs w; mkdir watched");
    Program run =
        start(
            Program.command(
                "watch",
                "--interval",
                "50ms",
                "--state-dir",
                w.resolve("state"),
                home.resolve("watched")));
    sh("cat /dev/zero >ballast || true");
    for (String name : List.of("a", "b")) {
      run.awaitLine("created " + Files.createFile(home.resolve("watched/" + name)));
    }
    sh("rm ballast");
    run.awaitLine("works again");
    assertThat(run.lines())
        .filteredOn(line -> line.contains("ERROR"))
        .singleElement()
        .asString()
        .contains("full");
    assertThat(
            Program.call("history", "--state-dir", w.resolve("state"), "--event", "created").out())
        .hasLineCount(2);
  }

  @Test
  void whatRootLeavesInTheFolderIsTheOwners() throws Exception {
    Shell.needsRoot();
    sh("mkdir ../state; chown nobody ../state");
    Path config = config("", "state-dir: state");
    Program.call("run", "--once", "-c", config);
    assertThat(Program.call("history", "-c", config).out()).contains("watching");
    assertThat(sh("stat -c %U ../state/* | sort -u")).isEqualTo("nobody\n");
  }
}
