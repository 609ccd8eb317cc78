package dev.watchpot.app.config;

import static java.time.Duration.ofSeconds;

import dev.watchpot.api.Watch;
import dev.watchpot.base.linux.TimeLimit;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.fs.NioSource;
import dev.watchpot.watch.scope.Scope;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Looks for the watched paths, for {@code check}. A daemon knows of them from its sweeps. */
public final class AbsentPaths {
  private AbsentPaths() {}

  /** Returns a warning for each path that does not exist, or that hangs. */
  public static List<String> warnings(Settings settings) {
    var timeLimit = new TimeLimit(Integer.MAX_VALUE, ofSeconds(2));
    List<String> warnings = new ArrayList<>();
    for (Watch watch : settings.watches()) {
      for (Path watched : watch.paths()) {
        List<String> bases = Scope.of(Watch.of(watched).build(), List.of()).expectedBases();
        if (bases.isEmpty()) {
          continue;
        }
        String base = bases.get(0);
        Path path = Names.path(watched.getFileSystem(), base);
        Optional<Boolean> absent = timeLimit.call(() -> isAbsent(path));
        String start =
            settings
                    .places()
                    .of(watch.name(), "paths", Pathnames.of(watched))
                    .map(place -> place + ": ")
                    .orElse("")
                + "warning: ["
                + watch.name()
                + "] "
                + Secrets.mask(base);
        if (absent.isEmpty()) {
          warnings.add(start + " gives no answer, so the paths after it were not looked for");
          return warnings;
        } else if (absent.get()) {
          warnings.add(start + " does not exist; the watch will wait for it");
        }
      }
    }
    return warnings;
  }

  /** A path that this user may not look at can still be there for the daemon. */
  private static boolean isAbsent(Path path) {
    try {
      Files.readAttributes(path, BasicFileAttributes.class);
      return false;
    } catch (IOException e) {
      return NioSource.leadsNowhere(e);
    }
  }
}
