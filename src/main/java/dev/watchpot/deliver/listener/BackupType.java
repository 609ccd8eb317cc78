package dev.watchpot.deliver.listener;

import dev.watchpot.api.Listener;
import dev.watchpot.api.Options;
import dev.watchpot.api.Watch;
import java.nio.file.Path;
import java.util.stream.Collectors;

/** Reads a {@code backup} listener's keys. */
final class BackupType implements BuiltInType {
  @Override
  public String name() {
    return "backup";
  }

  @Override
  public Listener create(Options options, Surroundings surroundings) {
    options.require("dir");
    return new Backup(
        options.outputPath("dir").orElse(Path.of("")),
        options.number("keep", 1, 10),
        surroundings.watches().stream()
            .filter(Watch::followSymlinks)
            .map(Watch::name)
            .collect(Collectors.toSet()));
  }
}
