package dev.watchpot.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.watchpot.app.config.ServiceVariables;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;
import picocli.AutoComplete;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** Writes the packages' man page, bash completion and changelog. The build runs it. */
final class Manuals {
  private static final String FILES =
      """
      .SH FILES
      .TP
      .I %s
      The daemon's config.
      .TP
      .I %s
      The service's saved state and history.
      .TP
      .I /usr/share/doc/watchpot
      The manual.
      .SH ENVIRONMENT
      .TP
      .B WATCHPOT_JAVA_OPTS
      Further flags for the JVM, such as \\-Xmx2g.
      .TP
      .B NO_COLOR
      Turns colour off.
      """;

  private Manuals() {}

  /** Takes the build's folder and the changelog. */
  public static void main(String[] args) throws IOException {
    Path folder = Files.createDirectories(Path.of(args[0], "manuals"));
    Files.writeString(folder.resolve("watchpot.bash"), completion());
    Files.write(folder.resolve("watchpot.1.gz"), gzip(manPage()));
    Files.write(Path.of(args[0], "changelog.gz"), gzip(Files.readString(Path.of(args[1]))));
  }

  /** Debian wants the best compression, and a header that says so, which Java does not write. */
  private static byte[] gzip(String text) throws IOException {
    var bytes = new ByteArrayOutputStream();
    try (var out =
        new GZIPOutputStream(bytes) {
          {
            def.setLevel(Deflater.BEST_COMPRESSION);
          }
        }) {
      out.write(text.getBytes(UTF_8));
    }
    byte[] packed = bytes.toByteArray();
    packed[8] = 2;
    return packed;
  }

  static String manPage() {
    CommandSpec top = Syntax.create().getCommandSpec();
    var out = new StringBuilder(".TH WATCHPOT 1 \"\" \"" + top.version()[0] + "\"\n");
    out.append(
        ".SH NAME\nwatchpot \\- watch files, report every change, and stop when bored\n.SH SYNOPSIS\n.nf\n");
    top.subcommands().values().forEach(command -> out.append(roff(command.getHelp().synopsis(0))));
    out.append(".fi\n.SH OPTIONS\n").append(arguments(top)).append(".SH COMMANDS\n");
    var statuses = new StringBuilder(".SH EXIT STATUS\n");
    for (String name : Syntax.NAMES) {
      CommandSpec command =
          requireNonNull(Syntax.createFor(name).getSubcommands().get(name)).getCommandSpec();
      out.append(".SS ")
          .append(roff(name))
          .append(roff(command.usageMessage().description()))
          .append(arguments(command))
          .append(".PP\nExamples:\n.EX\n")
          .append(roff(command.usageMessage().footer()))
          .append(".EE\n");
      statuses.append(".SS ").append(roff(name));
      command
          .usageMessage()
          .exitCodeList()
          .forEach((status, meaning) -> statuses.append(".TP\n.B ").append(roff(status, meaning)));
    }
    return out.append(statuses)
        + FILES.formatted(ServiceVariables.USUAL_CONFIG, ServiceVariables.USUAL_STATE);
  }

  static String completion() {
    return AutoComplete.bash("watchpot", Syntax.create()).replaceFirst("#!.*\n", "");
  }

  private static String arguments(CommandSpec command) {
    return command.args().stream()
        .map(argument -> ".TP\n.B " + roff(heading(argument)) + roff(argument.description()))
        .collect(joining());
  }

  private static String heading(ArgSpec argument) {
    if (!(argument instanceof OptionSpec option)) {
      return argument.paramLabel();
    }
    String value = option.arity().max() == 0 ? "" : option.arity().min() == 0 ? "[=%s]" : " %s";
    return String.join(", ", option.names()) + value.replace("%s", option.paramLabel());
  }

  private static String roff(String... lines) {
    return Arrays.stream(lines)
        .map(
            line ->
                line.stripTrailing()
                        .replace("-", "\\-")
                        .replace("'", "\\(aq")
                        .replace("\"", "\\(dq")
                    + "\n")
        .collect(joining());
  }
}
