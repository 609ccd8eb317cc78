package dev.watchpot.watch.hints;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.scope.Scope;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** More watches than inotify instances, on a real disk. */
class SharedInotifyIT {
  /** The default of the sysctl fs.inotify.max_queued_events. */
  private static final int QUEUE = 16_384;

  private final List<Hints> opened = new ArrayList<>();

  @AfterEach
  void closeAll() {
    opened.forEach(Hints::close);
  }

  @Test
  void theEndOfALargeWatchCostsTheOthersNoNotice(@TempDir Path home) throws IOException {
    Path quiet = Files.createDirectory(home.resolve("quiet"));
    Path many = Files.createDirectory(home.resolve("many"));
    List<Path> folders = new ArrayList<>();
    for (int i = 0; i < QUEUE + 100; i++) {
      folders.add(Files.createDirectory(many.resolve("d" + i)));
    }
    Hints large = hear(quiet);
    folders.forEach(folder -> large.cover(folder.toString(), folder.toString()));
    List<Hints> others = new ArrayList<>();
    for (int i = 0; i < 2 * SharedInotify.MAX_INSTANCES; i++) {
      others.add(hear(quiet));
    }

    large.close();
    Path file = Files.createFile(quiet.resolve("f"));

    for (Hints other : others) {
      other.catchUp();
      assertThat(other.take()).contains(Set.of(file.toString()));
    }
  }

  private Hints hear(Path folder) {
    Watch watch = Watch.of(folder).instant(true).build();
    Hints hints =
        InotifyHints.open(
            watch, Scope.of(watch, List.of()), Source.of(FileSystems.getDefault()), () -> {});
    opened.add(hints);
    hints.cover(folder.toString(), folder.toString());
    return hints;
  }
}
