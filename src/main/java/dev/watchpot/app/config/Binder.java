package dev.watchpot.app.config;

import static java.util.Objects.requireNonNull;

import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.delivery.Route;
import dev.watchpot.deliver.kafka.Topic;
import dev.watchpot.state.Retention;
import dev.watchpot.watch.scope.Scope;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Gives a config's keys their meaning. */
final class Binder {
  private final Section top;
  private final ConfigContext context;
  private final ConfigPositions places = new ConfigPositions();

  /** The keys that both a watch and the defaults can have. */
  private record Keys(
      Section section, List<String> patternsInFiles, List<Consumer<Watch.Builder>> setters) {
    static Keys read(Section section) {
      List<String> patterns = ExcludeFiles.patterns(section);
      var setters = WatchKey.ALL.stream().map(key -> key.reader().apply(section)).toList();
      section.refuseOthers();
      return new Keys(section, patterns, setters);
    }
  }

  Binder(Node root, ConfigContext context) {
    this.context = context;
    top = new Section(new Node.Pair("the config", root), context);
  }

  /** Returns the topic of the first kafka listener, and reads no other's secrets. */
  Topic topic() throws ConfigException {
    Optional<Topic> topic =
        kafkaListeners().findFirst().map(section -> Topic.read(new ListenerOptions(section)));
    if (topic.isEmpty()) {
      context.mistake(
          top.where, "--fleet reads the topic of a listener with 'type: kafka'; add one");
    }
    context.throwMistakes();
    return topic.orElseThrow();
  }

  /** Returns whether the config serves only to read a topic. */
  boolean isForFleetAlone() {
    return top.node("watches").isEmpty() && kafkaListeners().findAny().isPresent();
  }

  private Stream<Section> kafkaListeners() {
    return top.section("listeners").named().stream()
        .map(pair -> new Section(pair, context))
        .filter(section -> section.value("type", Words::fold).equals(Optional.of("kafka")));
  }

  Settings settings() throws ConfigException {
    top.require("watches", ", as in: watches: {etc: {paths: [/etc]}}");
    return settingsWithoutNeedOfWatches();
  }

  Settings settingsWithoutNeedOfWatches() throws ConfigException {
    String host = top.value("host", String::strip).orElse(null);
    Path stateDir = stateDir().orElse(null);
    Path packageRoot = top.path("package-root", Optional.of(Path.of("/"))).orElseThrow();
    Retention retention = HistoryLimits.read(top);
    Plugins plugins = Plugins.load(top);
    InetSocketAddress metrics = top.value("metrics", "off", Values::address).orElse(null);
    LogSettings log = log();
    Section named = top.section("watches");
    List<Watch> watches = watches(named);
    List<Route> routes =
        new Routes(
                plugins,
                named.shown.keySet(),
                watches,
                stateDir == null ? "" : ServiceVariables.historyCommand(stateDir))
            .read(top.section("listeners"));
    top.refuseOthers();
    refusePathsInsideOutputs(watches);
    context.throwMistakes();
    return new Settings(
        stateDir,
        metrics,
        log,
        watches,
        routes,
        List.copyOf(context.outputs.keySet()),
        retention,
        host,
        packageRoot,
        EffectiveConfig.of(top.shown),
        context.warnings(),
        places);
  }

  Optional<Path> stateDir() {
    return top.pathOrOff("state-dir", context.serviceFolder("STATE_DIRECTORY"));
  }

  LogSettings log() {
    Section section = top.section("log");
    LogSettings log = LogSettings.read(section);
    section.refuseOthers();
    return log;
  }

  private List<Watch> watches(Section named) {
    Keys defaults = Keys.read(top.section("defaults"));
    top.shown.remove("defaults");
    List<Watch> watches = new ArrayList<>();
    for (Node.Pair pair : named.named()) {
      Map<String, Object> shown = new LinkedHashMap<>();
      named.shown.put(pair.key(), shown);
      watch(pair, defaults, shown).ifPresent(watches::add);
    }
    return watches;
  }

  /** Reads one watch, and puts its values in effect into {@code shown}. */
  private Optional<Watch> watch(Node.Pair pair, Keys defaults, Map<String, Object> shown) {
    var section = new Section(pair, context);
    section.require("paths", ", as in: paths: [/etc]");
    Path[] paths =
        section.values("paths", this::watchedPaths).stream()
            .flatMap(List::stream)
            .distinct()
            .toArray(Path[]::new);
    Keys own = Keys.read(section);
    if (paths.length == 0) {
      if (section.node("paths").isPresent() && !section.shown.containsKey("paths")) {
        section.reject("paths", "there is none; name a file or folder");
      }
      return Optional.empty();
    }
    Watch.Builder builder = Watch.of(paths).name(pair.key());
    for (Keys keys : List.of(defaults, own)) {
      keys.setters().forEach(setter -> setter.accept(builder));
      places.add(pair.key(), keys.section());
    }
    Watch watch = builder.build();
    new WatchWarnings(watch, section, defaults.section()).check();

    Keys files = section.mentions(ExcludeFiles.KEY) ? own : defaults;
    shown.put("paths", watch.paths().stream().map(Names::of).toList());
    WatchKey.ALL.forEach(key -> shown.put(key.name(), key.writer().apply(watch)));
    shown.put(ExcludeFiles.KEY, requireNonNull(files.section().shown.get(ExcludeFiles.KEY)));
    String[] exclude =
        Stream.concat(files.patternsInFiles().stream(), watch.exclude().stream())
            .toArray(String[]::new);
    return Optional.of(builder.exclude(exclude).build());
  }

  private List<Path> watchedPaths(String text) {
    List<Path> paths = PathBraces.expand(text, context);
    // This compiles the patterns in them, if there are any.
    Scope.of(Watch.of(paths.toArray(Path[]::new)).build(), List.of());
    return paths;
  }

  private void refusePathsInsideOutputs(List<Watch> watches) {
    context.outputs.forEach(
        (output, where) ->
            watches.stream()
                .flatMap(watch -> watch.paths().stream())
                .filter(path -> path.startsWith(output))
                .findFirst()
                .ifPresent(
                    path ->
                        context.mistake(
                            where,
                            "the watched path "
                                + Secrets.mask(Names.of(path))
                                + " lies in what this listener writes; give the listener a folder of its own")));
  }
}
