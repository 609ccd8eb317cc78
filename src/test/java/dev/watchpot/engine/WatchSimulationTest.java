package dev.watchpot.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.watchpot.testing.Logged;
import dev.watchpot.testing.Seeds;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * Whatever happens, the events lead from the first tree to the last, show no private text and hand
 * over no open file, and each due alarm rings.
 */
class WatchSimulationTest {
  @RegisterExtension final Logged logged = new Logged();

  @Test
  @Timeout(value = 1, unit = TimeUnit.DAYS)
  void featuresAreRightTogether(@TempDir Path home) throws Exception {
    List<Integer> seeds = Seeds.upTo(450);
    int[] checked = new int[3];
    for (int seed : seeds) {
      logged.lines().clear();
      var simulation = new WatchSimulation(seed, home, logged.lines());
      Throwable failure = catchThrowable(simulation::run);
      if (failure != null) {
        throw new AssertionError(
            "-Dsimulation.first=" + seed + ": " + failure.getMessage(), failure);
      }
      Files.deleteIfExists(home.resolve("watchpot.db"));
      Files.deleteIfExists(home.resolve("windows"));
      Arrays.setAll(checked, i -> checked[i] + simulation.checked().get(i));
    }
    // Or the checks of private text, of labels and of offline would have had nothing to check.
    assertThat(Arrays.stream(checked)).allMatch(count -> count >= seeds.size() / 10);
  }
}
