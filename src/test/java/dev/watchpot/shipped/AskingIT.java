package dev.watchpot.shipped;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Released;
import dev.watchpot.testing.Samples;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.apache.commons.io.IOUtils;
import org.junit.jupiter.api.Test;

class AskingIT extends OnDisk {
  @Test
  void statusTellsWellFailingAndGoneFromAVeryLongPath() throws Exception {
    Path config =
        config(
            "wait-for-close: true",
            "state-dir: "
                + "long/".repeat(40)
                + "\nlisteners: {x: {type: exec, command: 'false', give-up-after: 1h}}");
    start(config).stop("KILL");
    assertThat(Program.call("status", "-c", config).status()).isEqualTo(3);
    Program run = start(config);
    assertThat(Program.call("status", "-c", config))
        .matches(result -> result.status() == 0 && result.out().startsWith("All is well."));
    sh("touch f");
    run.awaitLine("is failing");
    assertThat(Program.call("status", "-c", config))
        .matches(
            result ->
                result.status() == 1 && result.out().startsWith("Needs attention: listener x"));
    assertThat(Program.call("expect", "work", "-c", config).status()).isZero();
    Set<String> fields = new TreeSet<>();
    Samples.fields(Program.call("status", "--json", "-c", config).out())
        .forEach(field -> fields.add("status " + field));
    Samples.fields(Program.call("why", "--json", "-c", config, w.resolve("f")).out()).stream()
        .filter(field -> !field.contains("last_event/"))
        .forEach(field -> fields.add("why " + field));
    try (var writing = Files.newOutputStream(w.resolve("open"))) {
      await()
          .untilAsserted(
              () ->
                  assertThat(Program.call("why", "-c", config, w.resolve("open")).out())
                      .contains("A process has it open for writing"));
      Samples.fields(Program.call("why", "--json", "-c", config, w.resolve("open")).out())
          .forEach(field -> fields.add("why " + field));
    }
    fields.addAll(fieldsOfAWaitingListener(run));
    Samples.fields(Program.call("why", "--json", "-c", config("", ""), w).out())
        .forEach(field -> fields.add("why " + field));
    Released.assertKept("answers.txt", fields);
  }

  private List<String> fieldsOfAWaitingListener(Program earlier) throws Exception {
    earlier.stop("KILL");
    Path config =
        config("", "state-dir: state\nlisteners: {x: {type: exec, command: 'true', settle: 9m}}");
    start(config);
    sh("touch waits");
    String status =
        await()
            .until(
                () -> Program.call("status", "--json", "-c", config).out(),
                json -> json.contains("waits_until"));
    return Samples.fields(status).stream().map(field -> "status " + field).toList();
  }

  @Test
  void rudeClientsCostNothing() throws Exception {
    Path config = config("", "state-dir: state");
    start(config);
    var address = UnixDomainSocketAddress.of(home.resolve("state/socket"));
    List<SocketChannel> silent = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      silent.add(SocketChannel.open(address));
    }
    try (var flood = SocketChannel.open(address)) {
      var garbage = ByteBuffer.allocate(1 << 20);
      assertThatThrownBy(
              () -> {
                for (int i = 0; i < 1_000; i++) {
                  flood.write(garbage.clear());
                }
              })
          .isInstanceOf(IOException.class);
    }
    assertThat(Program.call("status", "-c", config).status()).isZero();
    silent.forEach(IOUtils::closeQuietly);
  }

  @Test
  void strangersGetNoAnswer() throws Exception {
    Shell.needsRoot();
    List.of("perl", "setpriv").forEach(Shell::needs);
    start(config("", "state-dir: state"));
    String ask =
        "perl -MIO::Socket::UNIX -e '$s = IO::Socket::UNIX->new(\"../state/socket\") or die; print $s qq({\"command\":\"status\"}\\n); print <$s>' || true";
    assertThat(sh("chmod 777 ../state ../state/socket; " + ask)).contains("healthy");
    assertThat(sh("setpriv --reuid=nobody " + ask)).isEmpty();
  }

  @Test
  void whyNamesTheRuleAndItsLineWithoutADaemon() throws Exception {
    sh("mkdir -p cache/deep; ln -s /usr link; ln -s w ../alias");
    Path config = config("exclude: [x,\n      cache/]", "");
    assertThat(Program.call("why", "-c", config, w.resolve("cache/deep/f")))
        .matches(result -> result.status() == 1)
        .extracting(Shell.Result::out)
        .asString()
        .contains("excluded by 'cache/'", "c.yaml:4");
    assertThat(Program.call("why", "-c", config, w.resolve("link/bin")).out())
        .contains("follow-symlinks is off");
    assertThat(Program.call("why", "-c", config, home.resolve("alias/f")).out())
        .contains("Reported as: " + w + "/f");
  }

  @Test
  void reloadAndForgetReturnOnceTheyHold() throws Exception {
    Program run = start(config("", "state-dir: state"));
    Path config = config("interval: often", "state-dir: state");
    assertThat(Program.call("reload", "-c", config))
        .matches(result -> result.status() == 2 && result.err().contains("c.yaml:3"));
    assertThat(Program.call("status", "-c", config).out()).contains("reload was refused");
    config("interval: 1h", "  more: {paths: more}\nstate-dir: state");
    assertThat(Program.call("reload", "-c", config).status()).isZero();
    sh("mkdir ../more; touch unseen");
    run.awaitLine("[more] created");
    Program follower = launch(Program.command("history", "--follow", "-c", config));
    follower.awaitLine("[more] created");
    assertThat(Program.call("forget", "-c", config, "w").status()).isZero();
    run.stop("TERM");
    sh("touch offline");
    start(config);
    follower.awaitLine("offline");
    assertThat(told(follower.lines())).containsExactly("created offline");
  }
}
