package dev.watchpot.app.daemon;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.FakeTime;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class StandardOutputTest {
  private final FakeTime time = new FakeTime();
  private final List<Boolean> stalled = new ArrayList<>();
  private final ByteArrayOutputStream read =
      new ByteArrayOutputStream() {
        @Override
        public void write(byte[] bytes) {
          for (int seconds : List.of(29, 1)) {
            time.advance(ofSeconds(seconds));
            stalled.add(out.isStalledFor(ofSeconds(30)));
          }
          write(bytes, 0, bytes.length);
        }
      };
  private final StandardOutput out =
      new StandardOutput(read, flush -> {}, time, lost -> "lost " + lost + ";", failure -> {});

  @Test
  void messagesWaitUpToALimitAndTheRestIsCounted() {
    String large = "x".repeat(StandardOutput.MAX_WAITING_CHARS);
    List.of(large, "a;", "b;").forEach(out::post);
    assertThat(read.size()).isZero();
    out.print("event;");
    out.post("c;");
    out.flush();
    assertThat(read.toString(UTF_8).replace(large, "large;")).isEqualTo("large;lost 2;event;c;");
  }

  @Test
  void aWriteIsStalledOnlyWhileItLasts() {
    out.print("event");
    assertThat(stalled).containsExactly(false, true);
    assertThat(out.isStalledFor(ofSeconds(30))).isFalse();
  }
}
