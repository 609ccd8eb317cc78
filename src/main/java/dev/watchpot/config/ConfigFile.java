package dev.watchpot.config;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.text.Names;
import dev.watchpot.text.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** A YAML or properties file, with the environment that its references look in. */
public record ConfigFile(Path path, Map<String, String> environment) {
  private static final int LARGEST = 4 << 20;

  /** What a look at the saved state needs, and no secret is read for. */
  public record Past(Optional<Path> stateDir, LogSettings log) {}

  /** Reads and checks all of the file. */
  public Settings read() throws ConfigException {
    return new Binder(parse(), reading()).settings();
  }

  /** Reads just where the state is and what the log looks like. */
  public Past readPast() throws ConfigException {
    Reading reading = reading();
    var binder = new Binder(parse(), reading);
    var past = new Past(binder.stateDir(), binder.log());
    reading.throwMistakes();
    return past;
  }

  /** Text pasted from a web page may have no-break spaces, and a fence around it. */
  private static String asMeant(String text) {
    return Pattern.compile("(?m)^[ \\xA0]++(?:-\\xA0)?|[:=,]\\xA0")
        .matcher(text.replaceAll("(?m)^```\\w*+ *+$", ""))
        .replaceAll(space -> space.group().replace((char) 0xA0, ' '));
  }

  private Reading reading() {
    Path file = path.toAbsolutePath();
    return new Reading(requireNonNullElse(file.getParent(), file), environment);
  }

  private Node parse() throws ConfigException {
    String name = Names.of(path);
    String text;
    try {
      text = Reading.text(path, LARGEST);
    } catch (IOException e) {
      throw new ConfigException(
          new Where(name, 0),
          "cannot read the config: "
              + Words.reason(e)
              + "; name a YAML or properties file with -c");
    }
    text = asMeant(text);
    return name.toLowerCase(Locale.ROOT).endsWith(".properties")
        ? DottedKeys.parse(name, text)
        : Yaml.parse(name, text);
  }
}
