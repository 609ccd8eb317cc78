package dev.watchpot.app.control;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.format.Json;
import dev.watchpot.watch.planned.CommandLock;
import dev.watchpot.watch.planned.Window;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class WindowRequestTest {
  private static final Json PLAIN =
      new WindowRequest(1, "x", List.of("/a\udce9"), Duration.ofHours(1), false, "alice").json();

  @Test
  void theDaemonDecidesTheTimesAndTheLock() throws IOException {
    Path folder = Path.of("/state");
    Json sent = Json.parse(PLAIN.with("follows_command", true).toString().getBytes(UTF_8));
    assertThat(WindowRequest.from(sent).window("root", Instant.EPOCH, folder))
        .isEqualTo(
            new Window(
                1,
                "x",
                List.of("/a\udce9"),
                Instant.EPOCH,
                Instant.ofEpochSecond(3_600),
                "root (sudo by alice, it says)",
                CommandLock.file(folder).toString()));
  }

  @Test
  void aLoginThatIsNoNameIsLeftOut() {
    assertThat(WindowRequest.from(PLAIN.with("login", "bob); closed")).login()).isNull();
  }

  @Test
  void whatNoWindowCanHaveIsRefused() {
    for (Json wrong :
        List.of(
            PLAIN.with("id", 0),
            PLAIN.with("label", " "),
            PLAIN.with("label", "x".repeat(201)),
            PLAIN.with("for_ms", 0),
            PLAIN.with("for_ms", Window.LONGEST.toMillis() + 1),
            PLAIN.with("paths", List.of(Json.of("path", "relative"))),
            PLAIN.with("paths", Collections.nCopies(20_000, Json.of("path", "/a"))))) {
      assertThatThrownBy(() -> WindowRequest.from(wrong).json())
          .isInstanceOf(IllegalArgumentException.class);
    }
  }
}
