package dev.watchpot.base.linux;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchIOException;

import dev.watchpot.watch.fs.NioSource;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ErrnoTest {
  @TempDir Path home;

  @Test
  void ourCallsAndTheJdksAgree() throws IOException {
    assertThat(Linux.obstacle()).isEmpty();
    Files.createFile(home.resolve("file"));
    Files.createSymbolicLink(home.resolve("loop"), Path.of("loop"));

    bothFailWith("no space", Errno.NO_SUCH_FILE);
    bothFailWith("loop", Errno.LINK_LOOP);
    bothFailWith("x".repeat(300), Errno.NAME_TOO_LONG);
  }

  /** Java 17 says that it is not a folder, and Java 25 that it is missing. Either leads nowhere. */
  @Test
  void aPathThroughAFileLeadsNowhere() throws IOException {
    assertThat(Linux.obstacle()).isEmpty();
    Path path = Files.createFile(home.resolve("file")).resolve("x");
    IOException ours = catchIOException(() -> Descriptor.of(path.toString()));
    IOException javas = catchIOException(() -> Files.size(path));

    assertThat(errors(ours)).containsExactly(Errno.NOT_A_FOLDER);
    assertThat(errors(javas)).singleElement().isIn(Errno.NOT_A_FOLDER, Errno.NO_SUCH_FILE);
    assertThat(List.of(ours, javas)).allMatch(NioSource::leadsNowhere);
  }

  @Test
  void theNumberCountsInAnyLanguage() {
    var failure = new FileSystemException("/quota", null, "Auf dem Laufwerk ist kein Platz");
    assertThat(errors(failure)).isEmpty();

    failure.initCause(new Errno.Code(28));
    assertThat(errors(failure)).containsExactly(Errno.NO_SPACE);
  }

  private void bothFailWith(String name, Errno expected) {
    Path path = home.resolve(name);
    assertThat(errors(catchIOException(() -> Descriptor.of(path.toString()))))
        .containsExactly(expected);
    assertThat(errors(catchIOException(() -> Files.size(path)))).containsExactly(expected);
  }

  private static List<Errno> errors(IOException failure) {
    return Stream.of(Errno.values()).filter(errno -> errno.is(failure)).toList();
  }
}
