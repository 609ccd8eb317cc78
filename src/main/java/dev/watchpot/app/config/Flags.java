package dev.watchpot.app.config;

import dev.watchpot.base.text.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The flags of {@code watch}, put into a config's shape so that both mean the same. */
public final class Flags {
  private static final Where HERE = Where.COMMAND_LINE;

  private final List<Node.Pair> top = new ArrayList<>();
  private final List<Node.Pair> watch = new ArrayList<>();

  public Flags(List<String> paths) {
    watch.add(list("paths", paths));
    top.add(mapping("defaults", text("bored-after", "60s")));
  }

  /** Sets a watch key. Of single values, the last counts. */
  public void set(WatchKey key, List<String> values) {
    watch.add(
        switch (key.label()) {
          case WatchKey.PATTERNS ->
              list(
                  key.name(),
                  values.stream().flatMap(value -> Values.split(value).stream()).toList());
          case WatchKey.LIST -> list(key.name(), values);
          default -> text(key.name(), values.get(values.size() - 1));
        });
  }

  public void excludeFrom(List<String> files) {
    watch.add(list(ExcludeFiles.KEY, files));
  }

  public void stateDir(String folder) {
    top.add(text("state-dir", folder));
  }

  public void json() {
    top.add(mapping("log", text("format", "json")));
  }

  /** Call this after the watch's keys are set. */
  public void exec(String command, String per) {
    var flag = new Where("--exec", 0);
    var pair = new Node.Pair("command", new Node.Scalar(command, flag));
    List<Node.Pair> keys = new ArrayList<>(List.of(text("type", "exec"), text("per", per), pair));
    if (Words.fold(per).equals("batch")) {
      // Each path settles by itself, so the command has to wait too if a burst is to be one run.
      watch.stream().filter(key -> key.key().equals("settle")).forEach(keys::add);
    }
    top.add(mapping("listeners", mapping("exec", keys.toArray(Node.Pair[]::new))));
  }

  /** Returns the settings, where relative paths start at {@code folder}. */
  public Settings read(Path folder, Map<String, String> environment) throws ConfigException {
    List<Node.Pair> all = new ArrayList<>(top);
    all.add(mapping("watches", mapping("watch", watch.toArray(Node.Pair[]::new))));
    return new Binder(new Node.Mapping(all, HERE), new ConfigContext(folder, environment))
        .settings();
  }

  private static Node.Pair text(String key, String value) {
    return new Node.Pair(key, new Node.Scalar(value, HERE));
  }

  private static Node.Pair list(String key, List<String> values) {
    return new Node.Pair(
        key, new Node.Items(values.stream().map(value -> text(key, value).value()).toList(), HERE));
  }

  private static Node.Pair mapping(String key, Node.Pair... pairs) {
    return new Node.Pair(key, new Node.Mapping(List.of(pairs), HERE));
  }
}
