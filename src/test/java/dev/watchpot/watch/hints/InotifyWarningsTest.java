package dev.watchpot.watch.hints;

import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Logged;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class InotifyWarningsTest {
  @RegisterExtension final Logged logged = new Logged();

  @Test
  void manyWatchesWarnInAFewLines() {
    var time = new FakeTime();
    var warnings = new InotifyWarnings(time);
    Watch watch = Watch.of(Path.of("/w")).build();
    for (int i = 0; i < 1_000; i++) {
      warnings.add(watch, "early");
    }
    time.advance(ofMinutes(2));
    warnings.add(watch, "late");
    assertThat(logged.lines()).hasSize(7).last().asString().endsWith("late");
  }
}
