package dev.watchpot.shipped;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.apache.commons.io.IOUtils;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServiceIT extends OnDisk {
  /** Java has no datagram sockets for Unix. */
  private static final String MANAGER =
      """
      use Socket; $| = 1;
      socket(S, AF_UNIX, SOCK_DGRAM, 0); bind(S, pack_sockaddr_un($ARGV[0] =~ s/^@/\\0/r)) or die;
      print "bound\\n"; print while defined recv(S, $_, 4096, 0);
      """;

  @ParameterizedTest
  @ValueSource(strings = {"", "@"})
  void systemdHearsOfEachStage(String kind) throws Exception {
    Shell.needs("perl");
    String socket = kind + home.resolve("notify");
    Program manager = launch(new ProcessBuilder("perl", "-e", MANAGER, socket));
    manager.awaitLine("bound");
    ProcessBuilder command =
        Program.command(
            "run",
            "-c",
            config(
                "",
                "listeners: {x: {type: exec, events: watching, command: 'echo \"<$NOTIFY_SOCKET>\"'}}"));
    command.environment().putAll(Map.of("NOTIFY_SOCKET", socket, "WATCHDOG_USEC", "300000"));
    Program run = start(command);
    List.of("READY=1", "STATUS=Watching 0 entries", "WATCHDOG=1").forEach(manager::awaitLine);
    run.awaitLine("sh: <>");
    run.signal("HUP");
    manager.awaitLine("RELOADING=1");
    run.stop("TERM");
    manager.awaitLine("STOPPING=1");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "state-dir: state\n"})
  void reloadsLoseNothingAndRepeatNothing(String state) throws Exception {
    String rest =
        state + "listeners: {x: {type: exec, per: batch, command: 'cat >>" + home + "/heard'}}";
    Program run = start(config("interval: 1h", rest));
    for (int turn = 1; turn <= 8; turn++) {
      int seen = run.lineCount();
      config("interval: " + (10 + turn) + "ms, exclude: x" + turn, rest);
      sh("touch " + turn + "-{1..50}; kill -HUP " + run.pid() + "; touch " + turn + "-{51..100}");
      run.awaitLine(seen, line -> line.contains("reloaded"), TIMEOUT);
    }
    config("bored-after: 200ms", rest);
    assertThat(run.stop("HUP")).isZero();
    assertThat(told(run.lines()))
        .filteredOn(line -> line.startsWith("created"))
        .hasSize(800)
        .doesNotHaveDuplicates();
    assertThat(sh("grep -c '\"created\"' ../heard")).isEqualTo("800\n");
  }

  @Test
  void aBadConfigChangesNothingAndSomeKeysNeedARestart() throws Exception {
    Program run = start(config("", ""));
    config("interval: sometimes", "");
    run.signal("HUP");
    assertThat(run.awaitLine("ERROR")).contains("c.yaml:3", "sometimes");
    config("", "state-dir: state");
    run.signal("HUP");
    run.awaitLine("state-dir needs a restart");
    run.awaitLine("created " + Files.createFile(w.resolve("f")));
  }

  @Test
  void prometheusAcceptsTheMetricsAndTheManualsRule() throws Exception {
    Shell.needs("promtool");
    int port;
    try (var taken = new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1"))) {
      port = taken.getLocalPort();
      config("", "metrics: " + port + "\nlisteners: {x: {type: backup, dir: vault}}");
      assertThat(Program.call("run", "-c", home.resolve("c.yaml")))
          .matches(result -> result.status() == 1 && result.err().contains("metrics"));
    }
    start(home.resolve("c.yaml")).awaitLine("created " + Files.createFile(w.resolve("f")));
    String page = IOUtils.toString(URI.create("http://127.0.0.1:" + port + "/metrics"), UTF_8);
    assertThat(page)
        .contains(
            "watchpot_events_total{event=\"created\",watch=\"w\"} 1",
            "watchpot_entries{watch=\"w\"} 1",
            "watchpot_unreadable_paths{watch=\"w\"} 0",
            "watchpot_sweep_duration_seconds{",
            "watchpot_last_change_timestamp_seconds{",
            "watchpot_listener_backlog{listener=\"x\"}",
            "watchpot_listener_failures_total{listener=\"x\"} 0");
    Files.writeString(home.resolve("page"), page);
    sh("promtool check metrics <../page");
  }
}
