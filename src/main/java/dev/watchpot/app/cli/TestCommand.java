package dev.watchpot.app.cli;

import static dev.watchpot.app.cli.Syntax.command;
import static dev.watchpot.app.cli.Syntax.positional;
import static dev.watchpot.app.cli.Syntax.withState;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.ConfigFile;
import dev.watchpot.app.config.ServiceVariables;
import dev.watchpot.app.control.Page;
import dev.watchpot.app.control.TestMessage;
import dev.watchpot.app.daemon.Exit;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import picocli.CommandLine.Model.CommandSpec;

/**
 * Sends a test message. The daemon does that if it runs, since only it has its sandbox and
 * variables.
 */
final class TestCommand implements Command {

  @Override
  public CommandSpec syntax() {
    return withState(
            command(
                "test",
                "Send a test message through a webhook or mail listener.",
                "watchpot test chat",
                "watchpot test admin -c watchpot.yaml"))
        .addPositional(positional("LISTENER", "0", "1", "The listener's name.").build());
  }

  @Override
  public Map<String, String> exitStatuses() {
    return Map.of(
        "0",
        "The server accepted the message.",
        "1",
        "It did not, or the daemon needs a reload to know the listener.",
        "2",
        "Wrong usage, listener or config.");
  }

  @Override
  public int run(Arguments given) throws ConfigException, IOException, InterruptedException {
    String name = given.positional(0).orElseThrow();
    Optional<Json> inForce = given.askDaemon(Json.of("command", "listeners"), Arguments.QUICK);
    if (inForce.isPresent() && isOfOurConfig(given, inForce.get())) {
      return byDaemon(given, inForce.get(), name);
    }
    return printOutcome(
        name,
        TestMessage.send(given.configWithoutDaemon().read(), name),
        "This command did the sending, since no daemon answers for "
            + Names.of(given.configPath())
            + ".");
  }

  private static boolean isOfOurConfig(Arguments given, Json inForce) throws IOException {
    Optional<Path> file = configOf(inForce).filter(Files::exists);
    return !given.has("-c")
        || (file.isPresent() && Files.isSameFile(file.get(), given.configPath()));
  }

  private static int byDaemon(Arguments given, Json inForce, String name)
      throws ConfigException, IOException {
    Optional<Long> limit = inForce.object("limits").number(name);
    if (limit.isEmpty()) {
      return explainMissing(inForce, name);
    }
    Optional<Json> outcome =
        given.askDaemon(
            Json.of("command", "test", "listener", name), Arguments.QUICK.plusMillis(limit.get()));
    if (outcome.isEmpty()) {
      throw new IOException(given.notRunning());
    }
    return printOutcome(
        name,
        outcome.get(),
        "The daemon did the sending, with the config in force. An edit counts only after 'watchpot reload'.");
  }

  private static int explainMissing(Json inForce, String name) throws ConfigException {
    Set<String> names = new TreeSet<>(inForce.object("limits").fields().keySet());
    Optional<Path> file = configOf(inForce);
    if (file.isPresent()) {
      new ConfigFile(file.get(), ServiceVariables.forCommand(file.get()))
          .read()
          .routes()
          .forEach(route -> names.add(route.name()));
    }
    if (!names.contains(name)) {
      throw TestMessage.unknown(name, names);
    }
    Stdio.complain(
        "the listener "
            + Words.quoted(name)
            + " is in the config on disk, but the daemon does not have it yet; run 'watchpot reload', and test again");
    return Exit.NO;
  }

  private static Optional<Path> configOf(Json inForce) {
    return inForce.name("config").map(Names::path);
  }

  private static int printOutcome(String name, Json outcome, String sender) throws IOException {
    Optional<String> error = outcome.text("error");
    Page page = Arguments.page();
    error.ifPresentOrElse(
        why -> page.line(Page.Tone.BAD, "The test of " + name + " failed: " + why),
        () ->
            page.line("The test message of " + name + " was accepted. Check that it has arrived."));
    Stdio.print(page.line(sender).toString());
    return error.isEmpty() ? Exit.DONE : Exit.NO;
  }
}
