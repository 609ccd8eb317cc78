package dev.watchpot.app.cli;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.daemon.Crash;
import dev.watchpot.app.daemon.Exit;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.base.text.Words;
import dev.watchpot.state.StateException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.ParseResult;

/** The program. */
final class Main {
  private Main() {}

  public static void main(String[] args) throws InterruptedException {
    Crash.install();
    Optional.ofNullable(System.getenv("TZ")).ifPresent(LocalZone::follow);
    System.exit(run(exact(args)));
  }

  private static int run(String[] args) throws InterruptedException {
    try {
      String[] own = Arguments.own(args);
      ParseResult parsed = Syntax.createFor(args.length == 0 ? "" : args[0]).parseArgs(own);
      if (CommandLine.printHelpIfRequested(parsed)) {
        return Exit.DONE;
      } else if (!parsed.hasSubcommand()) {
        parsed.commandSpec().commandLine().usage(System.err);
        return Exit.USAGE;
      }
      String name = parsed.subcommand().commandSpec().name();
      if (name.equals("watch")) {
        UsageHints.refuseCommandAfterDashes(
            List.of(args), parsed.subcommand().matchedPositionalValue(0, List.of()).size());
      } else if (!name.equals("run")) {
        // Only the daemon has a log. Left to itself, logback would print among the results.
        System.setProperty("slf4j.provider", "org.slf4j.helpers.NOP_FallbackServiceProvider");
        System.setProperty("slf4j.internal.verbosity", "WARN");
      }
      return Syntax.commandNamed(name)
          .run(new Arguments(parsed.subcommand(), List.of(args).subList(own.length, args.length)));
    } catch (CommandLine.ParameterException e) {
      return refuse(Exit.USAGE, List.of(UsageHints.explain(e, List.of(args))));
    } catch (ConfigException e) {
      return refuse(Exit.USAGE, e.mistakes());
    } catch (UsageException e) {
      return refuse(Exit.USAGE, List.of(Words.why(e)));
    } catch (IOException e) {
      if (Stdio.isBrokenPipe(e)) {
        return Exit.DONE;
      }
      boolean damaged = e instanceof StateException state && state.isDamaged();
      return refuse(damaged ? Exit.DAMAGED : Exit.FAILED, List.of(Words.why(e)));
    }
  }

  private static int refuse(int status, List<String> problems) {
    problems.forEach(Stdio::complain);
    return status;
  }

  /** Java has decoded the arguments by the locale, which loses bytes. The kernel still has them. */
  private static String[] exact(String[] args) {
    if (Arrays.stream(args).allMatch(arg -> arg.chars().allMatch(c -> c < 0x80))) {
      return args;
    }
    try {
      String[] all =
          Names.decode(Files.readAllBytes(Path.of("/proc/self/cmdline"))).split("\0", -1);
      return all.length > args.length
          ? Arrays.copyOfRange(all, all.length - 1 - args.length, all.length - 1)
          : args;
    } catch (IOException e) {
      return args;
    }
  }
}
