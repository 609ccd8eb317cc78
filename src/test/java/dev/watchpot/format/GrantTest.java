package dev.watchpot.format;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.api.PackageCheck;
import dev.watchpot.api.Stat;
import dev.watchpot.testing.Samples;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GrantTest {
  @ParameterizedTest
  @CsvSource({
    "FILE, , 4755, , , SETUID",
    "FILE, 755, 2755, , , SETGID",
    "FILE, 4700, 4755, , , SETUID",
    "FILE, 4755, 4750, , , ",
    "FILE, 4755, 4755, size, , ",
    "FILE, 4755, 4755, inode, , SETUID",
    "FILE, 4755, 4755, inode, MATCHES, ",
    "FILE, 644, 646, , , WRITABLE_BY_ALL",
    "FILE, 666, 666, size, , ",
    "DIRECTORY, , 2775, , , ",
    "DIRECTORY, , 1777, , , ",
    "DIRECTORY, 1777, 777, , , WRITABLE_BY_ALL",
    "SYMLINK, , 777, , , "
  })
  void onlyWhatWasNotGrantedBeforeCounts(
      Event.Kind kind,
      String before,
      String after,
      String changed,
      PackageCheck.Verdict verdict,
      Grant expected) {
    Event.Builder event =
        Samples.event(before == null ? Event.Type.CREATED : Event.Type.MODIFIED, Path.of("/f"))
            .kind(kind)
            .after(stat(after))
            .changed(Stream.ofNullable(changed).toList());
    Optional.ofNullable(before).map(GrantTest::stat).ifPresent(event::before);
    Optional.ofNullable(verdict)
        .ifPresent(
            known ->
                event.packageCheck(new PackageCheck(known, Optional.empty(), Optional.empty())));
    assertThat(Grant.of(event.build())).isEqualTo(Stream.ofNullable(expected).toList());
  }

  private static Stat stat(String mode) {
    return new Stat(0, Instant.EPOCH, Instant.EPOCH, Integer.parseInt(mode, 8), 0, 0, null, null);
  }
}
