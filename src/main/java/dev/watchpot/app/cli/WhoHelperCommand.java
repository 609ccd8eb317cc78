package dev.watchpot.app.cli;

import static dev.watchpot.app.cli.Syntax.command;

import dev.watchpot.app.daemon.Exit;
import dev.watchpot.watch.who.Helper;
import java.io.IOException;
import picocli.CommandLine.Model.CommandSpec;

/** Runs the helper that tells the daemon who changes files. Only its unit starts it. */
final class WhoHelperCommand implements Command {

  @Override
  public CommandSpec syntax() {
    return command(
        "who-helper", "Tell the daemon who changes files.", "systemctl enable --now watchpot-who");
  }

  @Override
  public int run(Arguments given) throws IOException {
    Helper.serve();
    return Exit.DONE;
  }
}
