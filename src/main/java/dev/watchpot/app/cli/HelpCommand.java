package dev.watchpot.app.cli;

import static dev.watchpot.app.cli.Syntax.command;
import static dev.watchpot.app.cli.Syntax.positional;

import dev.watchpot.app.daemon.Exit;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.base.text.Words;
import java.io.IOException;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Prints the help. */
final class HelpCommand implements Command {

  @Override
  public CommandSpec syntax() {
    return command(
            "help", "Show a command's flags, exit statuses and examples.", "watchpot help watch")
        .addPositional(
            positional("COMMAND", "0", "0..1", "Without one, all commands are listed.")
                .completionCandidates(Syntax.listedNames())
                .build());
  }

  @Override
  public int run(Arguments given) throws IOException {
    Optional<String> name = given.positional(0);
    CommandLine top = Syntax.createFor(name.orElse(""));
    CommandLine line = name.isEmpty() ? top : top.getSubcommands().get(name.get());
    if (line == null) {
      throw new UsageException(
          "there is no command "
              + Words.quoted(name.orElseThrow())
              + Words.hint(name.orElseThrow(), top.getSubcommands().keySet()));
    }
    Stdio.print(line.getUsageMessage());
    return Exit.DONE;
  }
}
