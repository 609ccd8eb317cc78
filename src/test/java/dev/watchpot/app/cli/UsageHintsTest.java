package dev.watchpot.app.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

class UsageHintsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          .                        | try: watchpot watch .
          src                      | try: watchpot watch src
          /nowhere --exec make     | try: watchpot watch /nowhere --exec make
          --json .                 | try: watchpot watch --json .
          *.c                      | try: watchpot watch '*.c'
          my.yaml                  | try: watchpot run -c my.yaml
          -c my.yaml               | try: watchpot run -c my.yaml
          -c my.yaml check         | the command comes first
          check my.yaml            | try: watchpot check -c my.yaml
          run .                    | try: watchpot watch .
          version                  | watchpot --version
          logs                     | watchpot history
          stauts                   | the nearest is 'status'
          hist                     | the nearest is 'history'
          frobnicate               | is not a command; see 'watchpot --help'
          watch --ignore x .       | is --exclude
          watch --ignore=x .       | is --exclude
          watch --debounce 1s .    | is --settle
          watch --ext c .          | is --include
          watch -t 5 .             | is --bored-after
          watch -r .               | subfolders are watched anyway
          watch -qmr .             | --bored-after never
          watch -c my.yaml         | watchpot run -c
          watch -exec make .       | '--exec'
          watch -z .               | no flag -z; see
          watch --frobnicate .     | no flag --frobnicate; see
          history -f               | is --follow
          run --exec make          | 'watchpot watch' has it
          """)
  void theHintIsWhatWasMeant(String line, String hint) {
    String[] args = line.split(" ", -1);
    var failure =
        assertThrows(
            CommandLine.ParameterException.class, () -> Syntax.createFor(args[0]).parseArgs(args));
    assertThat(UsageHints.explain(failure, List.of(args))).contains(hint);
  }
}
