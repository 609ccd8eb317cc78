package dev.watchpot.app.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.FieldSource;
import picocli.CommandLine;

class ManualsTest {
  private static final String PAGE = Manuals.manPage().replace("\\-", "-").replace("\\(aq", "'");

  @ParameterizedTest
  @FieldSource("dev.watchpot.app.cli.Syntax#NAMES")
  void theManPageHasACommandsFlagsAndExitStatuses(String name) {
    CommandLine line = Syntax.createFor(name).getSubcommands().get(name);
    List<String> parts =
        Arrays.stream(PAGE.split("\\.S[SH] "))
            .filter(part -> part.startsWith(name + "\n"))
            .toList();
    assertThat(parts).hasSize(2);
    assertThat(parts.get(0)).contains(line.getCommandSpec().optionsMap().keySet());
    Syntax.commandNamed(name)
        .exitStatuses()
        .forEach(
            (status, meaning) -> {
              assertThat(parts.get(1)).contains(".B " + status + "\n" + meaning);
              assertThat(line.getUsageMessage()).contains(meaning);
            });
  }

  @ParameterizedTest
  @CsvSource({
    "'wa', watch",
    "'--v', --version",
    "'watch --ignore', --ignore-case",
    "'watch --per b', batch",
    "'watch . --exec make --pe', --per",
    "'expect --e', --end",
    "'help rel', reload",
    "'run -c ', ''",
    "'watch ./', ''"
  })
  void bashCompletesWordsAndLeavesFilesToItsDefault(
      String typed, String offered, @TempDir Path home) throws IOException {
    Files.writeString(home.resolve("completion"), Manuals.completion());
    String script =
        """
        set +e; . ./completion
        COMP_LINE='watchpot %s'; read -ra COMP_WORDS <<<"$COMP_LINE"
        [[ $COMP_LINE == *' ' ]] && COMP_WORDS+=('')
        COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
        complete -p watchpot; _complete_watchpot; echo "${COMPREPLY[*]}"
        """;
    assertThat(Shell.sh(home, script.formatted(typed)).lines().map(String::strip))
        .containsExactly("complete -o default -F _complete_watchpot watchpot", offered);
  }
}
