package dev.watchpot.shipped;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Slow;
import org.junit.jupiter.api.Test;

@Slow
class MemoryIT extends OnDisk {
  @Test
  void aHeapThatRunsOutAlwaysEndsInStatusOneAndTheError() throws Exception {
    sh("printf '%0200d\\n' {1..40000} | xargs touch");
    for (int run = 0; run < Integer.getInteger("memory.runs", 10); run++) {
      ProcessBuilder command =
          run % 2 == 0
              ? Program.command("watch", w)
              : Program.command("watch", "--state-dir", home.resolve("state" + run), w);
      command.environment().put("WATCHPOT_JAVA_OPTS", "-Xmx8m");
      Program program = launch(command);
      assertThat(program.exitStatus()).as("%s", program.lines()).isEqualTo(1);
      assertThat(program.lines()).anyMatch(line -> line.startsWith("watchpot: out of memory"));
    }
  }
}
