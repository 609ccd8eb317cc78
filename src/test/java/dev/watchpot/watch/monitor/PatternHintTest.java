package dev.watchpot.watch.monitor;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.Logged;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PatternHintTest {
  @RegisterExtension final Logged logged = new Logged();
  private final Rig rig = new Rig();

  @ParameterizedTest
  @CsvSource({
    "src/*.c, x, 1",
    "!x, *, 1",
    "*.csv, x, 0",
    "**/*.csv, x, 0",
    "*.c, x, 0",
    "!x, *.c, 0"
  })
  void onlyPatternsThatHideEverythingGetAWarning(String include, String exclude, int warnings) {
    rig.watch.include(include).exclude(exclude);
    rig.write("a.c", "");
    rig.run(ofSeconds(3));
    assertThat(logged.lines())
        .hasSize(warnings)
        .allMatch(line -> line.contains("leave out everything"));
  }
}
