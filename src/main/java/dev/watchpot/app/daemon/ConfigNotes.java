package dev.watchpot.app.daemon;

import static java.time.Duration.ofSeconds;

import dev.watchpot.app.config.ConfigException;
import dev.watchpot.app.config.ConfigFile;
import dev.watchpot.base.health.Trouble;
import dev.watchpot.base.linux.TimeLimit;
import dev.watchpot.base.path.Names;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Compares the config on disk with the one in force. It looks only when it is asked. */
final class ConfigNotes {
  private static final TimeLimit TIME_LIMIT = new TimeLimit(8, ofSeconds(2));

  private ConfigNotes() {}

  /** {@code onDisk} may hang, as may the files. */
  static List<Trouble> of(ConfigFile.Loaded inForce, Supplier<ConfigFile> onDisk) {
    return TIME_LIMIT
        .call(() -> compare(inForce, onDisk.get()))
        .orElseGet(
            () ->
                List.of(
                    Trouble.note(
                        "the disk gave no answer, so "
                            + Names.of(inForce.path())
                            + " may differ from the config in force",
                        "check the disk that it is on")));
  }

  private static List<Trouble> compare(ConfigFile.Loaded inForce, ConfigFile onDisk) {
    Path path = inForce.path();
    // A pipe can be read only once.
    if (Files.exists(path) && !Files.isRegularFile(path)) {
      return List.of();
    }
    List<Trouble> notes = new ArrayList<>();
    String differs =
        "the config in " + Names.of(path.toAbsolutePath()) + " differs from the one in force";
    try {
      if (!onDisk.digest().equals(inForce.digest())) {
        notes.add(Trouble.note(differs, "to put it in force, run: watchpot reload"));
      }
    } catch (ConfigException e) {
      notes.add(
          Trouble.note(
              differs + ": " + e.mistakes().get(0),
              "mend it and reload; as it is, Watchpot would not start again"));
    }
    for (Path file : onDisk.ignoredFiles()) {
      notes.add(
          Trouble.note(
              Names.of(file.toAbsolutePath()) + " is ignored", ConfigFile.HOW_FILES_COUNT));
    }
    return notes;
  }
}
