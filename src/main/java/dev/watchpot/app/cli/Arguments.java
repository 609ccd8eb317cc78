package dev.watchpot.app.cli;

import static java.time.Duration.ofSeconds;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.ConfigFile;
import dev.watchpot.app.config.LogSettings;
import dev.watchpot.app.config.ServiceVariables;
import dev.watchpot.app.control.ControlClient;
import dev.watchpot.app.control.Page;
import dev.watchpot.app.daemon.Lines;
import dev.watchpot.app.daemon.Stdio;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.UsageException;
import dev.watchpot.deliver.kafka.Topic;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ParseResult;

/** What the command line gives one command. */
final class Arguments {
  static final Duration QUICK = ofSeconds(5);
  static final Duration SLOW = ofSeconds(80);

  private final ParseResult given;
  private final List<String> rest;

  /** It is read once, so that one command sees one version of the config. */
  private ConfigFile.@Nullable Past past;

  private @Nullable Boolean canAsk;

  Arguments(ParseResult given, List<String> rest) {
    this.given = given;
    this.rest = rest;
  }

  /** Returns what follows Watchpot's own words. That is nothing, or two dashes and a command. */
  List<String> rest() {
    return rest;
  }

  /** Returns the words that are Watchpot's own: of {@code expect}, those before its command. */
  static String[] own(String[] args) {
    int dashes = Arrays.asList(args).indexOf("--");
    return dashes > 0 && args[0].equals("expect") ? Arrays.copyOf(args, dashes) : args;
  }

  boolean has(String flag) {
    return given.hasMatchedOption(flag);
  }

  Optional<String> option(String name) {
    Optional<String> value =
        Optional.ofNullable(given.matchedOption(name)).map(option -> option.<String>getValue());
    value.ifPresent(text -> refuseBlank(name, text));
    return value;
  }

  List<String> all(String name) {
    List<String> values = given.matchedOptionValue(name, List.of());
    values.forEach(text -> refuseBlank(name, text));
    return values;
  }

  Optional<String> positional(int index) {
    return Optional.ofNullable(given.matchedPositional(index)).map(word -> word.<String>getValue());
  }

  List<String> positionals() {
    return positionals(0);
  }

  List<String> positionals(int from) {
    return given.matchedPositionalValue(from, List.of());
  }

  Path configPath() {
    return Names.path(option("-c").orElse(ServiceVariables.USUAL_CONFIG));
  }

  ConfigFile config() {
    return new ConfigFile(configPath(), ServiceVariables.forCommand(configPath()));
  }

  /** Returns where the state is and what the log looks like. */
  ConfigFile.Past past() throws ConfigException {
    if (!has("-c")) {
      return new ConfigFile.Past(
          option("--state-dir").map(Arguments::absolute), LogSettings.DEFAULT);
    } else if (has("--state-dir")) {
      throw new UsageException("-c and --state-dir both name the state folder; give one of them");
    }
    if (past == null) {
      past = config().readPast();
    }
    return past;
  }

  Topic topic() throws ConfigException {
    if (has("--state-dir")) {
      throw new UsageException(
          "--fleet reads a topic, and no state folder; name the config with -c");
    }
    return config().readTopic();
  }

  Path stateDir() throws ConfigException {
    return past().stateDir().orElse(Path.of(ServiceVariables.USUAL_STATE));
  }

  /**
   * A daemon answers in its state folder. Only the service answers even without one, and its unit
   * may name any config.
   */
  boolean canAskDaemon() throws ConfigException {
    if (canAsk == null) {
      canAsk =
          !has("-c")
              || past().stateDir().isPresent()
              || ServiceVariables.isUsual(configPath())
              || new ControlClient(stateDir()).runs(configPath(), QUICK);
    }
    return canAsk;
  }

  /** Returns the daemon's answer, or nothing if it is not running or cannot be asked. */
  Optional<Json> askDaemon(Json request, Duration timeout) throws ConfigException, IOException {
    return canAskDaemon() ? new ControlClient(stateDir()).ask(request, timeout) : Optional.empty();
  }

  /** Returns why a daemon that may well be running gives no answer. */
  Optional<String> whyCannotAsk() throws ConfigException {
    if (!canAskDaemon()) {
      return Optional.of(
          "this config has no state-dir, which is where a daemon answers; set one, and restart");
    }
    return has("-c") || has("--state-dir")
        ? Optional.empty()
        : OtherDaemons.find()
            .map(
                pid ->
                    "the service is not running, and the Watchpot with pid "
                        + pid
                        + " answers only if it has a state folder; name that with --state-dir, or start it with one");
  }

  String noAnswer() throws ConfigException {
    return whyCannotAsk().orElse(notRunning());
  }

  String notRunning() throws ConfigException {
    return "no daemon answers in "
        + stateDir()
        + "; start it, or name its state folder with --state-dir or its config with -c";
  }

  /**
   * Returns the state folder for a command that opens it itself. It warns if that is not the
   * config's.
   */
  Path savedState() throws ConfigException {
    if (!canAskDaemon()) {
      Stdio.complain(
          "warning: "
              + Names.of(configPath())
              + " has no state-dir, so this uses the service's state in "
              + stateDir());
    }
    return stateDir();
  }

  /** Returns the config to use when no daemon answers. Only the usual state folder implies one. */
  ConfigFile configWithoutDaemon() throws ConfigException {
    if (has("--state-dir") && !stateDir().equals(Path.of(ServiceVariables.USUAL_STATE))) {
      throw new UsageException(
          "no daemon answers in " + stateDir() + "; name its config with -c to ask that");
    }
    return config();
  }

  static Json request(String command, @Nullable Path path) {
    Optional<String> name = Optional.ofNullable(path).map(Names::of);
    return Json.of("command", command, "path", name, "path_base64", name.flatMap(Json::exact));
  }

  static Page page() {
    return Stdio.OUT.style() == Lines.Style.COLOURED
        ? Page.coloured(Instant.now())
        : Page.plain(Instant.now());
  }

  static void printLine(String text) throws IOException {
    Stdio.print(page().line(text).toString());
  }

  void print(Json json, Page page) throws IOException {
    Stdio.print(has("--json") ? json + "\n" : page.toString());
  }

  static Path absolute(String name) {
    return Names.path(name).toAbsolutePath().normalize();
  }

  /** In a script, a blank value is most likely a variable that was never set. */
  private static void refuseBlank(String name, String text) {
    if (text.isBlank()) {
      throw new UsageException(name + " is empty; give it a value, or leave it out");
    }
  }
}
