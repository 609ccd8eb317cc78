package dev.watchpot.engine;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.watchpot.testing.Logged;
import dev.watchpot.testing.Seeds;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/**
 * Every event that is due to a listener ends as delivered, or in an error that counts it. Until
 * then, the status says if it makes no progress.
 */
class SimulationTest {
  @RegisterExtension final Logged logged = new Logged();

  @Test
  void noEventEndsInSilence(@TempDir Path home) throws Exception {
    for (int seed : Seeds.upTo(200)) {
      var simulation = new Simulation(seed, home.resolve("state"), logged.lines());
      assertThat(catchThrowable(simulation::run)).as("-Dsimulation.first=" + seed).isNull();
      Files.delete(home.resolve("state/watchpot.db"));
    }
  }
}
