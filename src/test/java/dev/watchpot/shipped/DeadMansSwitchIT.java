package dev.watchpot.shipped;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.sun.net.httpserver.HttpServer;
import dev.watchpot.testing.Manual;
import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The manual's recipe, with a server on the loopback address as the switch. */
class DeadMansSwitchIT extends OnDisk {
  private final AtomicInteger calls = new AtomicInteger();
  private volatile int answer = 200;
  private HttpServer server;
  private String recipe;

  @BeforeEach
  void serve() throws IOException {
    Shell.needs("curl");
    server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
    server.createContext(
        "/ping/web1",
        exchange -> {
          calls.incrementAndGet();
          exchange.sendResponseHeaders(answer, -1);
          exchange.close();
        });
    server.start();
    recipe =
        Manual.examples(Path.of("docs/recipes.md"), "yaml").stream()
            .filter(text -> text.contains("/ping/web1"))
            .findFirst()
            .orElseThrow()
            .replace("https://example.org", "http://127.0.0.1:" + server.getAddress().getPort());
  }

  @AfterEach
  void stopServing() {
    if (server != null) {
      server.stop(0);
    }
  }

  @Test
  void theCallsPauseWhileTheDaemonIsBlind() throws IOException {
    Program run = startRecipe();
    awaitCall();
    sh("mkdir -m 0 shut");
    run.awaitLine("unreadable");
    // The problems in a heartbeat can be a second old.
    awaitRuns(run, 10);
    int before = calls.get();
    awaitRuns(run, 3);
    assertThat(calls).hasValue(before);
    sh("chmod 755 shut");
    awaitCall();
  }

  @Test
  void anOutageOfTheSwitchLeavesNothingToRepeatOrToGiveUp() throws IOException {
    answer = 503;
    Program run = startRecipe();
    run.awaitLine("error: 503");
    awaitRuns(run, 2);
    answer = 200;
    awaitCall();
    assertThat(run.lines()).noneMatch(line -> line.matches(".* (WARN|ERROR) .*"));
  }

  @Test
  void onlyTheNewestHeartbeatCountsAndAGoodbyeIsNoSignOfLife() throws IOException {
    Files.writeString(home.resolve("command"), recipe.replaceFirst("(?s).*command: \\|\n", ""));
    String well = "'{\"heartbeat_ms\":1,\"problems\":[]}'";
    String blind = "'{\"heartbeat_ms\":1,\"problems\":[\"x\"]}'";
    String goodbye = "'{\"heartbeat_ms\":0}'";
    String deliver = "printf '%%s\\n' %s %s | sh ../command";
    sh(deliver.formatted(well, blind));
    sh(deliver.formatted(well, goodbye));
    assertThat(calls).hasValue(0);
    sh(deliver.formatted(blind, well));
    assertThat(calls).hasValue(1);
  }

  /** The command also logs each of its runs. */
  private Program startRecipe() throws IOException {
    String config =
        "state-dir: state\n"
            + recipe
                .replace("/etc/hostname, heartbeat: 5m", "w, interval: 50ms, heartbeat: 200ms")
                .replace("exit 0", "echo has run; exit 0");
    ProcessBuilder command =
        Program.command("run", "-c", Files.writeString(home.resolve("c.yaml"), config));
    return start(Shell.withoutCapabilities(command));
  }

  private void awaitCall() {
    int before = calls.get();
    await().until(() -> calls.get() > before);
  }

  private static void awaitRuns(Program run, int count) {
    for (int i = 0; i < count; i++) {
      run.awaitLine(run.lineCount(), line -> line.contains("has run"), TIMEOUT);
    }
  }
}
