package dev.watchpot.app.cli;

import static java.util.stream.Collectors.joining;

import dev.watchpot.app.config.OtherToolsWords;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.base.text.Words;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Finds what was meant by a command line that is refused. */
final class UsageHints {
  private static final String RECURSIVE = "leave it out, since subfolders are watched anyway";
  private static final String FOR_EVER = "to keep it running, use --bored-after never";
  private static final String EVENTS =
      "all types of change are reported; a listener in a config file can choose with 'events'";
  private static final String NO_FLAG = "a path needs no flag before it";

  /** Flags of inotifywait, fswatch, watchexec and nodemon that have no plain counterpart. */
  private static final Map<String, String> WATCH_FLAGS =
      Map.ofEntries(
          Map.entry(
              "-r", RECURSIVE + "; to restart a program at each change, use entr or watchexec"),
          Map.entry("-R", RECURSIVE),
          Map.entry("--recursive", RECURSIVE),
          Map.entry("-m", FOR_EVER),
          Map.entry("--monitor", FOR_EVER),
          Map.entry("--forever", FOR_EVER),
          Map.entry("--event", EVENTS),
          Map.entry("--events", EVENTS),
          Map.entry("-w", NO_FLAG),
          Map.entry("--watch", NO_FLAG),
          Map.entry("--path", NO_FLAG),
          Map.entry("-e", "to choose files, use --include or --exclude; " + EVENTS),
          Map.entry("-i", "use --include, --exclude, --ignore-case or --interval"),
          Map.entry(
              "-c",
              "for a config file use 'watchpot run -c', and for a command --exec; to clear the screen first, use --exec 'clear; COMMAND'"),
          Map.entry("--config", "for a config file use 'watchpot run -c'"));

  private static final Map<String, List<String>> LETTERS =
      Map.of(
          "-d", List.of("--settle"),
          "-f", List.of("--include", "--follow", "--config"),
          "-I", List.of("--ignore-case"),
          "-l", List.of("--settle"),
          "-L", List.of("--follow-symlinks"),
          "-n", List.of("--interval"),
          "-o", List.of("--per"),
          "-t", List.of("--bored-after"),
          "-x", List.of("--exec"));

  private static final Map<String, String> COMMANDS =
      Map.ofEntries(
          Map.entry("version", "watchpot --version"),
          Map.entry("-v", "watchpot --version"),
          Map.entry("start", "systemctl start watchpot"),
          Map.entry("stop", "systemctl stop watchpot"),
          Map.entry("restart", "systemctl restart watchpot"),
          Map.entry("daemon", "watchpot run"),
          Map.entry("validate", "watchpot check"),
          Map.entry("list", "watchpot status"),
          Map.entry("log", "watchpot history"),
          Map.entry("logs", "watchpot history"),
          Map.entry("events", "watchpot history"),
          Map.entry("tail", "watchpot history --follow"));

  private UsageHints() {}

  /** Returns the whole message, with the remedy. */
  static String explain(CommandLine.ParameterException failure, List<String> args) {
    CommandSpec command = failure.getCommandLine().getCommandSpec();
    String help = "see '" + command.qualifiedName() + " --help'";
    if (!(failure instanceof CommandLine.UnmatchedArgumentException unmatched)) {
      return failure.getMessage() + "; " + help;
    }
    String word = unmatched.getUnmatched().get(0);
    if (command.parent() == null) {
      return "'" + word + "' is not a command; " + forCommand(word, args, command).orElse(help);
    } else if (command.name().equals("run")
        && !word.startsWith("-")
        && !isConfig(word)
        && !isPath(word)) {
      return "'watchpot run' takes no command; to run one at each change, "
          + tryThis("watchpot watch . --exec", List.of(String.join(" ", unmatched.getUnmatched())))
          + ", and for a config file use 'watchpot run -c'";
    } else if (!word.startsWith("-")) {
      return "'" + word + "' is one word too many; " + forExtraWord(word, command).orElse(help);
    }
    String flag = word.split("=", 2)[0];
    return command.name()
        + " has no flag "
        + Words.quoted(flag)
        + "; "
        + forFlag(flag, command).map(guess -> guess + "; ").orElse("")
        + help;
  }

  private static Optional<String> forCommand(String word, List<String> args, CommandSpec top) {
    Set<String> commands = top.subcommands().keySet();
    Optional<String> named = args.stream().filter(commands::contains).findFirst();
    if (named.isPresent()) {
      return Optional.of("the command comes first, as in: watchpot " + named.get() + " ...");
    } else if (COMMANDS.containsKey(word) && !Files.exists(Names.path(word))) {
      return Optional.of(tryThis(COMMANDS.get(word), List.of()));
    } else if (word.equals("-c") || word.startsWith("--config")) {
      return Optional.of(tryThis("watchpot run", args));
    } else if (isConfig(word) && args.size() == 1) {
      return Optional.of(
          tryThis("watchpot run -c", args)
              + ", or to watch that file: watchpot watch "
              + Words.quoted(word));
    } else if (isPath(word)
        || (word.startsWith("-") && args.stream().anyMatch(UsageHints::isPath))) {
      return Optional.of(tryThis("watchpot watch", args));
    }
    return nearest(word, word.startsWith("-") ? top.optionsMap().keySet() : commands);
  }

  private static Optional<String> forExtraWord(String word, CommandSpec command) {
    if (command.name().equals("run") && !isConfig(word)) {
      return Optional.of(tryThis("watchpot watch", List.of(word)));
    } else if (command.name().equals("check")
        || (isConfig(word) && command.optionsMap().containsKey("-c"))) {
      return Optional.of(tryThis(command.qualifiedName() + " -c", List.of(word)));
    }
    return Optional.empty();
  }

  private static Optional<String> forFlag(String flag, CommandSpec command) {
    Set<String> flags = command.optionsMap().keySet();
    // Of letters that are written together, as in -mr, the first is explained.
    String key =
        flag.matches("-[mrqe]{2,4}") ? flag.replace("q", "").replaceFirst("(-.).*", "$1") : flag;
    if (command.name().equals("watch") && WATCH_FLAGS.containsKey(key)) {
      return Optional.of(WATCH_FLAGS.get(key));
    }
    return OtherToolsWords.ours(flag, flags)
        .or(
            () ->
                LETTERS.getOrDefault(flag, List.of()).stream().filter(flags::contains).findFirst())
        .map(ours -> "the one for that is " + ours)
        .or(() -> ownerOf(flag))
        .or(() -> nearest(flag, flags));
  }

  private static Optional<String> ownerOf(String flag) {
    return Syntax.create().getSubcommands().values().stream()
        .map(CommandLine::getCommandSpec)
        .filter(other -> other.optionsMap().containsKey(flag))
        .findFirst()
        .map(other -> "'" + other.qualifiedName() + "' has it");
  }

  /** A wrong hint is worse than none, and any letter is near any other. */
  private static Optional<String> nearest(String word, Set<String> choices) {
    List<String> words = choices.stream().filter(choice -> choice.length() > 2).toList();
    String folded = Words.fold(word);
    return Words.nearest(word, words)
        .filter(near -> Words.isNear(word, List.of(near)))
        .or(
            () ->
                words.stream().filter(choice -> Words.fold(choice).startsWith(folded)).findFirst())
        .filter(near -> folded.length() > 2)
        .map(near -> "the nearest is '" + near + "'");
  }

  private static boolean isPath(String word) {
    return word.matches("(?s)[.~].*|.*[/*].*")
        || (!word.isEmpty() && Files.exists(Names.path(word)));
  }

  private static boolean isConfig(String word) {
    return word.matches("(?s).*\\.(ya?ml|properties)");
  }

  private static String tryThis(String start, List<String> words) {
    return "try: "
        + start
        + words.stream().map(word -> " " + Words.quoted(word)).collect(joining());
  }

  /**
   * Other tools take a command after the paths and {@code --}. Here it would be a file that never
   * comes.
   */
  static void refuseCommandAfterDashes(List<String> args, int paths) {
    int dashes = args.indexOf("--");
    List<String> after = args.subList(dashes + 1, args.size());
    if (dashes < 0 || after.isEmpty()) {
      return;
    }
    String first = after.get(0);
    String hint =
        "what follows -- is read as paths to watch; to run it as a command, "
            + tryThis("watchpot", args.subList(0, dashes))
            + (paths == after.size() ? " ." : "")
            + " --exec "
            + Words.quoted(after.stream().map(Words::quoted).collect(joining(" ")));
    boolean isProgram = isProgram(first);
    boolean followsPaths = paths > after.size();
    if (isProgram && followsPaths) {
      throw new UsageException(hint + ", or to watch a file of that name, write ./" + first);
    } else if (isProgram
        || (followsPaths
            && Files.isRegularFile(Names.path(first))
            && Files.isExecutable(Names.path(first)))) {
      Stdio.complain("warning: " + hint);
    }
  }

  private static boolean isProgram(String word) {
    return !isPath(word)
        && !word.isEmpty()
        && Stream.of(System.getenv().getOrDefault("PATH", "").split(":"))
            .anyMatch(folder -> Files.isExecutable(Names.path(folder + "/" + word)));
  }
}
