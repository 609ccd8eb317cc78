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

  /** Returns whether all that the config is good for is to read a topic. */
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
    Section defaults = top.section("defaults");
    top.shown.remove("defaults");
    List<String> commonFromFiles = ExcludeFiles.patterns(defaults);
    Consumer<Watch.Builder> common = keys(defaults);
    defaults.refuseOthers();
    List<Watch> watches = new ArrayList<>();
    for (Node.Pair pair : named.named()) {
      var section = new Section(pair, context);
      section.require("paths", ", as in: paths: [/etc]");
      Path[] paths =
          section.values("paths", this::watchedPaths).stream()
              .flatMap(List::stream)
              .distinct()
              .toArray(Path[]::new);
      List<String> ownFromFiles = ExcludeFiles.patterns(section);
      Consumer<Watch.Builder> own = keys(section);
      boolean hasOwnFiles = section.mentions(ExcludeFiles.KEY);
      section.refuseOthers();
      Map<String, Object> shown = new LinkedHashMap<>();
      named.shown.put(pair.key(), shown);
      places.add(pair.key(), defaults);
      places.add(pair.key(), section);
      if (paths.length > 0) {
        Watch.Builder builder = Watch.of(paths).name(pair.key());
        common.andThen(own).accept(builder);
        Watch watch = builder.build();
        String[] exclude =
            Stream.concat(
                    (hasOwnFiles ? ownFromFiles : commonFromFiles).stream(),
                    watch.exclude().stream())
                .toArray(String[]::new);
        watches.add(builder.exclude(exclude).build());
        new WatchWarnings(watch, section, defaults).check();
        shown.put("paths", watch.paths().stream().map(Names::of).toList());
        WatchKey.ALL.forEach(key -> shown.put(key.name(), key.writer().apply(watch)));
        shown.put(
            ExcludeFiles.KEY,
            requireNonNull((hasOwnFiles ? section : defaults).shown.get(ExcludeFiles.KEY)));
      } else if (section.node("paths").isPresent() && !section.shown.containsKey("paths")) {
        section.reject("paths", "there is none; name a file or folder");
      }
    }
    return watches;
  }

  private static Consumer<Watch.Builder> keys(Section section) {
    List<Consumer<Watch.Builder>> setters =
        WatchKey.ALL.stream().map(key -> key.reader().apply(section)).toList();
    return builder -> setters.forEach(setter -> setter.accept(builder));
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
