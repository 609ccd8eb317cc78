package dev.watchpot.app.control;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.base.linux.Sockets;
import dev.watchpot.base.path.StateFiles;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ControlServerTest {
  private static final Duration PATIENCE = ofSeconds(30);
  @TempDir Path folder;

  @Test
  void anAnswerLongerThanAnyBufferArrivesWhole() throws IOException {
    String text = "é\n".repeat(20_000);
    try (var server =
        serve(request -> Json.of("echo", request.text("text").orElseThrow().repeat(10)))) {
      assertThat(ask(Json.of("command", "x", "text", text)).orElseThrow().text("echo"))
          .contains(text.repeat(10));
      assertThat(Files.getPosixFilePermissions(folder.resolve(StateFiles.SOCKET)))
          .isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }
  }

  @Test
  void aRefusalAndAFailureKeepTheirKindAndTheirWords() throws IOException {
    try (var server =
        serve(
            request -> {
              if (request.flag("wrong")) {
                throw new UsageException("no such watch");
              }
              throw new IOException("disk full");
            })) {
      assertThatThrownBy(() -> ask(Json.of("command", "x", "wrong", true)))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessage("no such watch");
      assertThatThrownBy(() -> ask(Json.of("command", "x")))
          .isInstanceOf(IOException.class)
          .hasMessage("disk full");
    }
  }

  @Test
  void aSilentClientAndBadRequestsTakeNothingFromTheNext() throws IOException {
    try (var server = serve(request -> Json.of("well", true));
        SocketChannel silent = Sockets.connect(folder.resolve(StateFiles.SOCKET))) {
      assertThatThrownBy(() -> ask(Json.of("command", "unknown")))
          .hasMessageContaining("restart the daemon");
      assertThatThrownBy(() -> ask(Json.of("command", "x", "text", "x".repeat(200_000))))
          .hasMessageContaining("hung up");
      assertThat(ask(Json.of("command", "x")).orElseThrow().flag("well")).isTrue();
    }
  }

  @Test
  void aClientCannotSayWhoItIs() throws IOException {
    try (var server = serve(request -> request)) {
      assertThat(
              ask(Json.of("command", "x", ControlServer.PEER, "mallory"))
                  .orElseThrow()
                  .text(ControlServer.PEER))
          .contains(System.getProperty("user.name"));
    }
  }

  @Test
  void theClientDoesNotWaitForEver() throws IOException {
    var release = new Semaphore(0);
    try (var server =
        serve(
            request -> {
              release.acquire();
              return request;
            })) {
      assertThatThrownBy(() -> new ControlClient(folder).ask(Json.of("command", "x"), ofMillis(20)))
          .hasMessageContaining("gave no answer in 20ms");
    } finally {
      release.release();
    }
  }

  @Test
  void withoutADaemonThereIsNoAnswerAndNoError() throws IOException {
    serve(request -> request).close();
    Path file = Files.createFile(folder.resolve("file"));

    for (Path place : List.of(folder, folder.resolve("missing"), file)) {
      assertThat(new ControlClient(place).ask(Json.of("command", "x"), PATIENCE)).isEmpty();
    }
  }

  private ControlServer serve(ControlServer.Handler handler) throws IOException {
    return new ControlServer(folder, Map.of("x", handler));
  }

  private Optional<Json> ask(Json request) throws IOException {
    return new ControlClient(folder).ask(request, PATIENCE);
  }
}
