package dev.watchpot.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ArgumentsTest {
  @Test
  void theConfigIsReadOnce(@TempDir Path home) throws Exception {
    Path config =
        Files.writeString(home.resolve("c.yaml"), "state-dir: /s\nwatches: {w: {paths: /w}}");
    var given =
        new Arguments(
            Syntax.create().parseArgs("history", "-c", config.toString()).subcommand(), List.of());
    given.past();
    Files.delete(config);
    assertThat(given.stateDir()).isEqualTo(Path.of("/s"));
  }
}
