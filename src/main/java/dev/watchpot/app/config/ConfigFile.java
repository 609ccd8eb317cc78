package dev.watchpot.app.config;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.kafka.Topic;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** A YAML or properties file, with the environment that its references look in. */
public record ConfigFile(Path path, Map<String, String> environment) {
  private static final int LARGEST = 4 << 20;

  /** What to do about one of {@link #ignoredFiles}. */
  public static final String HOW_FILES_COUNT =
      "only files named like NAME.yaml, NAME.yml or NAME.properties are read; rename it, or move it away";

  /** Settings, and the {@link #digest} of the text that they were read from. */
  public record Loaded(Path path, Settings settings, String digest) {}

  /** What a command needs to show the saved state. Reading it touches no secret. */
  public record Past(Optional<Path> stateDir, LogSettings log) {}

  /** Reads and checks all of the file. */
  public Settings read() throws ConfigException {
    return new Binder(parseWithDropIns(), contextWithWarnings()).settings();
  }

  /** Does the same for a daemon, which will want to know whether the file has changed since. */
  public Loaded load() throws ConfigException {
    Node root = parseWithDropIns();
    String digest = ConfigHash.of(root, context());
    return new Loaded(path, new Binder(root, contextWithWarnings()).settings(), digest);
  }

  /** Returns a hash of what the config says now. It makes no listener, and loads no plugin. */
  public String digest() throws ConfigException {
    return ConfigHash.of(parseWithDropIns(), context());
  }

  /** Returns what lies in the folder NAME.d and is not read, without the usual leftovers. */
  public List<Path> ignoredFiles() {
    return DropIns.beside(path).ignored();
  }

  /** Does what {@link #read} does, but also accepts a config that serves only to read a topic. */
  public Settings check() throws ConfigException {
    Node root = parseWithDropIns();
    var binder = new Binder(root, contextWithWarnings());
    return new Binder(root, context()).isForFleetAlone()
        ? binder.settingsWithoutNeedOfWatches()
        : binder.settings();
  }

  public Topic readTopic() throws ConfigException {
    return new Binder(parseWithDropIns(), context()).topic();
  }

  /** Reads just where the state is and what the log looks like. */
  public Past readPast() throws ConfigException {
    ConfigContext context = context();
    var binder = new Binder(parse(path), context);
    var past = new Past(binder.stateDir(), binder.log());
    context.throwMistakes();
    return past;
  }

  /** Text pasted from a web page may have no-break spaces, and a fence around it. */
  private static String withoutPasteMarks(String text) {
    return Pattern.compile("(?m)^[ \\xA0]++(?:-\\xA0)?|[:=,]\\xA0")
        .matcher(text.replaceAll("(?m)^```\\w*+ *+$", ""))
        .replaceAll(space -> space.group().replace((char) 0xA0, ' '));
  }

  private ConfigContext context() {
    Path file = path.toAbsolutePath();
    return new ConfigContext(requireNonNullElse(file.getParent(), file), environment);
  }

  private ConfigContext contextWithWarnings() {
    ConfigContext context = context();
    for (Path file : ignoredFiles()) {
      context.warn(new Where(Names.of(file), 0), "this is ignored: " + HOW_FILES_COUNT);
    }
    return context;
  }

  /** Parses the file, and adds the watches and listeners of the files in the folder NAME.d. */
  private Node parseWithDropIns() throws ConfigException {
    Node main = parse(path);
    if (!(main instanceof Node.Mapping mapping)) {
      return main;
    }
    List<Node.Pair> top = new ArrayList<>(mapping.pairs());
    for (Path file : DropIns.beside(path).files()) {
      Node part = parse(file);
      if (!(part instanceof Node.Mapping keys)) {
        throw new ConfigException(
            part.where(), "this file holds no keys; start it with 'watches:' or 'listeners:'");
      }
      for (Node.Pair pair : keys.pairs()) {
        add(pair, top);
      }
    }
    return new Node.Mapping(top, main.where());
  }

  private void add(Node.Pair pair, List<Node.Pair> top) throws ConfigException {
    String key = Words.fold(pair.key());
    if (!Set.of("watches", "listeners").contains(key)
        || !(pair.value() instanceof Node.Mapping added)) {
      throw new ConfigException(
          pair.where(),
          "a file in this folder holds only 'watches' and 'listeners', each with names below it; other keys belong in "
              + Names.of(path));
    }
    for (int i = 0; i < top.size(); i++) {
      Node.Pair known = top.get(i);
      if (Words.fold(known.key()).equals(key)
          && (known.value().isEmpty() || known.value() instanceof Node.Mapping)) {
        List<Node.Pair> all =
            new ArrayList<>(
                known.value() instanceof Node.Mapping names ? names.pairs() : List.of());
        all.addAll(added.pairs());
        top.set(i, new Node.Pair(key, new Node.Mapping(all, known.where())));
        return;
      }
    }
    top.add(pair);
  }

  private static Node parse(Path path) throws ConfigException {
    String name = Names.of(path);
    String text;
    try {
      text = ConfigContext.text(path, LARGEST);
    } catch (IOException e) {
      throw new ConfigException(
          new Where(name, 0),
          "cannot read the config: "
              + Words.reason(e)
              + "; name a YAML or properties file with -c");
    }
    text = withoutPasteMarks(text);
    return name.toLowerCase(Locale.ROOT).endsWith(".properties")
            || DottedKeys.looksLikeProperties(text)
        ? DottedKeys.parse(name, text)
        : Yaml.parse(name, text);
  }
}
