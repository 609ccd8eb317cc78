package dev.watchpot.app.cli;

import dev.watchpot.app.config.ServiceVariables;
import dev.watchpot.base.text.Version;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** The command line's definition, from which the help, the man page and the completion are made. */
final class Syntax {
  /** The commands, in the order of the help. */
  static final List<String> NAMES =
      List.of(
          "watch",
          "run",
          "check",
          "status",
          "why",
          "reload",
          "test",
          "expect",
          "history",
          "forget",
          "help",
          "who-helper");

  private Syntax() {}

  static CommandLine create() {
    return createFor("");
  }

  /** Defines only the command that is named, if it is one, since each takes time at every start. */
  static CommandLine createFor(String name) {
    CommandSpec top =
        command(
            "watchpot",
            "Watches files, reports every change, and stops when it gets bored.",
            "watchpot watch .",
            "watchpot status",
            "watchpot history --since 2h /etc",
            "watchpot help watch");
    top.version("watchpot " + Version.number());
    top.addOption(
        OptionSpec.builder("-V", "--version")
            .versionHelp(true)
            .description("Show the version.")
            .build());
    top.usageMessage()
        .exitCodeListHeading(
            "%nExit status of watch and run (each other command's help has its own):%n")
        .exitCodeList(exitStatuses(RunCommand.STATUSES));
    for (String one : NAMES.contains(name) ? List.of(name) : listedNames()) {
      Command command = commandNamed(one);
      CommandSpec defined = command.syntax();
      defined
          .usageMessage()
          .exitCodeListHeading("%nExit status:%n")
          .exitCodeList(exitStatuses(command.exitStatuses()));
      top.addSubcommand(one, defined);
    }
    return new CommandLine(top)
        .setExpandAtFiles(false)
        .setInterpolateVariables(false)
        .setOverwrittenOptionsAllowed(true);
  }

  /** Only its unit starts the helper, so the help leaves it out. */
  static List<String> listedNames() {
    return NAMES.subList(0, NAMES.size() - 1);
  }

  /** Only the class of the command that runs is loaded, since each takes time at every start. */
  static Command commandNamed(String name) {
    return switch (name) {
      case "watch" -> new WatchCommand();
      case "run" -> new RunCommand();
      case "check" -> new CheckCommand();
      case "status" -> new StatusCommand();
      case "why" -> new WhyCommand();
      case "reload" -> new ReloadCommand();
      case "test" -> new TestCommand();
      case "expect" -> new ExpectCommand();
      case "history" -> new HistoryCommand();
      case "forget" -> new ForgetCommand();
      case "who-helper" -> new WhoHelperCommand();
      default -> new HelpCommand();
    };
  }

  /** Returns the usual exit statuses with a command's own, the numbers first. */
  private static Map<String, String> exitStatuses(Map<String, String> own) {
    Map<String, String> all =
        new TreeMap<>(
            Comparator.<String>comparingInt(status -> Math.min(status.length(), 2))
                .thenComparing(status -> status));
    all.putAll(Map.of("0", "It is done.", "1", "It failed.", "2", "Wrong usage or config."));
    all.putAll(own);
    return all;
  }

  static OptionSpec flag(String name, String help) {
    return OptionSpec.builder(name).description(help).build();
  }

  static CommandSpec command(String name, String summary, String... examples) {
    CommandSpec command = CommandSpec.create().name(name);
    command
        .usageMessage()
        .description(summary)
        .abbreviateSynopsis(true)
        .sortOptions(false)
        .longOptionsMaxWidth(27)
        .width(100)
        .optionListHeading("%nOptions:%n")
        .commandListHeading("%nCommands:%n")
        .footerHeading("%nExamples:%n")
        .footer(Arrays.stream(examples).map(example -> "  " + example).toArray(String[]::new));
    return command.addOption(
        OptionSpec.builder("-h", "--help").usageHelp(true).description("Show this help.").build());
  }

  static CommandSpec withState(CommandSpec command) {
    return command
        .addOption(config("Use the state folder that this config names."))
        .addOption(
            value(
                    "--state-dir",
                    "DIR",
                    "Use this state folder (default " + ServiceVariables.USUAL_STATE + ").")
                .build());
  }

  /** Returns the flag of a command that reads the whole config. */
  static OptionSpec config() {
    return config("The YAML or properties file (default " + ServiceVariables.USUAL_CONFIG + ").");
  }

  private static OptionSpec config(String help) {
    return value("--config", "FILE", help).names("-c", "--config").build();
  }

  static OptionSpec json() {
    return flag("--json", "Print one JSON object a line.");
  }

  static OptionSpec once() {
    return flag("--once", "Sweep once against the saved state, deliver, and exit.");
  }

  static OptionSpec.Builder value(String name, String label, String help) {
    return OptionSpec.builder(name).paramLabel(label).description(help).type(String.class);
  }

  static OptionSpec.Builder repeated(String name, String label, String help) {
    return value(name, label, help).type(List.class).auxiliaryTypes(String.class);
  }

  static PositionalParamSpec.Builder positional(
      String label, String index, String arity, String help) {
    return PositionalParamSpec.builder()
        .paramLabel(label)
        .index(index)
        .arity(arity)
        .required(arity.startsWith("1"))
        .description(help)
        .type(String.class);
  }

  /** Returns an argument that may be given many times. */
  static PositionalParamSpec words(String label, String index, String arity, String help) {
    return positional(label, index, arity, help)
        .type(List.class)
        .auxiliaryTypes(String.class)
        .build();
  }
}
