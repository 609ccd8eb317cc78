package dev.watchpot.app.cli;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.ConfigFile;
import dev.watchpot.app.config.LogSettings;
import dev.watchpot.app.config.ServiceVariables;
import dev.watchpot.app.control.ControlClient;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.kafka.Topic;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ParseResult;

/** What the command line gives one command. */
final class Arguments {
  private final ParseResult given;

  /** It is read once, so that one command sees one version of the config. */
  private ConfigFile.@Nullable Past past;

  private @Nullable Boolean canAsk;

  Arguments(ParseResult given) {
    this.given = given;
  }

  /** Returns the words that are Watchpot's own: of {@code expect}, those before its command. */
  static String[] own(String[] args) {
    int dashes = Arrays.asList(args).indexOf("--");
    return dashes > 0 && args[0].equals(Words.of(Command.EXPECT))
        ? Arrays.copyOf(args, dashes)
        : args;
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
      throw new IllegalArgumentException(
          "-c and --state-dir both name the state folder; give one of them");
    }
    if (past == null) {
      past = config().readPast();
    }
    return past;
  }

  Topic topic() throws ConfigException {
    if (has("--state-dir")) {
      throw new IllegalArgumentException(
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
              || new ControlClient(stateDir()).runs(configPath(), Asking.QUICK);
    }
    return canAsk;
  }

  /** Returns the daemon's answer, or nothing if it is not running or cannot be asked. */
  Optional<Json> askDaemon(Json request, Duration timeout) throws ConfigException, IOException {
    return canAskDaemon() ? new ControlClient(stateDir()).ask(request, timeout) : Optional.empty();
  }

  /** Returns the config to use when no daemon answers. Only the usual state folder implies one. */
  ConfigFile configWithoutDaemon() throws ConfigException {
    if (has("--state-dir") && !stateDir().equals(Path.of(ServiceVariables.USUAL_STATE))) {
      throw new IllegalArgumentException(
          "no daemon answers in " + stateDir() + "; name its config with -c to ask that");
    }
    return config();
  }

  static Path absolute(String name) {
    return Names.path(name).toAbsolutePath().normalize();
  }

  /** In a script, that is most likely a variable that was never set. */
  private static void refuseBlank(String name, String text) {
    if (text.isBlank()) {
      throw new IllegalArgumentException(name + " is empty; give it a value, or leave it out");
    }
  }
}
