package dev.watchpot.deliver.listener;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Logged;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class BackupTest {
  @RegisterExtension final Logged logged = new Logged();
  private final FakeTime time = new FakeTime();
  private final FileSystem files = time.newFileSystem();
  private final Path file = files.getPath("/w/f");
  private final Path copies = files.getPath("/vault/w");
  private final Backup backup = new Backup(files.getPath("/vault"), 2, Set.of());

  @BeforeEach
  void makeFolder() throws IOException {
    Files.createDirectory(file.getParent());
  }

  @Test
  void keepsTheLastVersionsThatDiffer() throws Exception {
    for (String version : List.of("a", "b", "b", "c", "c")) {
      save(version, backup);
    }
    save("d", new Backup(files.getPath("/vault"), 2, Set.of()));
    assertThat(tree()).containsExactly("/vault", "/vault/w", "/vault/w/f.2", "/vault/w/f.3");
    assertThat(copies.resolve("f.2")).hasContent("c");
    assertThat(Files.getPosixFilePermissions(copies.resolve("f.3")))
        .isEqualTo(PosixFilePermissions.fromString("rw-------"));
  }

  @Test
  void listenersThatShareAFolderCopyTheirOwnFiles() {
    IntStream.range(0, 200)
        .parallel()
        .forEach(
            n ->
                Uncheck.run(
                    () ->
                        new Backup(files.getPath("/vault"), 2, Set.of())
                            .onBatch(
                                List.of(
                                    Samples.event(
                                            Event.Type.CREATED,
                                            Files.writeString(
                                                files.getPath("/w/" + n), "text " + n))
                                        .build()))));
    IntStream.range(0, 200)
        .forEach(n -> assertThat(copies.resolve(n + ".0")).hasContent("text " + n));
  }

  @Test
  void aFileThatIsGoneIsSkipped() throws Exception {
    backup.onEvent(Samples.event(Event.Type.CREATED, file).build());
    assertThat(tree()).containsExactly("/vault");
    assertThat(logged.lines()).isEmpty();
  }

  @Test
  void nothingIsWrittenThroughALink() throws Exception {
    Path victim = Files.writeString(files.getPath("/victim"), "safe");
    Files.createSymbolicLink(Files.createDirectories(copies).resolve("f.0"), victim);
    Files.createSymbolicLink(files.getPath("/vault/.watchpot-partial"), victim);
    save("a", backup);
    assertThat(copies.resolve("f.1")).hasContent("a");
    assertThat(victim).hasContent("safe");

    Path elsewhere = Files.move(copies, files.getPath("/elsewhere"));
    Files.createSymbolicLink(copies, elsewhere);
    save("b", backup);
    assertThat(elsewhere.resolve("f.2")).doesNotExist();
    assertThat(logged.lines())
        .singleElement()
        .asString()
        .startsWith("ERROR cannot back up /w/f: /vault/w");
  }

  @Test
  void aNewerVersionBelowALinkIsCopiedOnlyIfTheWatchFollowsLinks() throws Exception {
    Path real = Files.createDirectory(files.getPath("/real"));
    Path below = Files.createSymbolicLink(files.getPath("/w/link"), real).resolve("f");
    Event event =
        Samples.event(Event.Type.MODIFIED, Files.writeString(below, "newer"))
            .after(Samples.stat(1))
            .build();

    backup.onEvent(event);
    assertThat(copies.resolve("link/f.0")).doesNotExist();

    var following = new Backup(files.getPath("/vault"), 2, Set.of("w"));
    following.onEvent(event);
    assertThat(copies.resolve("link/f.0")).hasContent("newer");

    Files.delete(below);
    Files.createSymbolicLink(below, Files.writeString(files.getPath("/secret"), "secret"));
    following.onEvent(event);
    assertThat(copies.resolve("link/f.1")).doesNotExist();
  }

  private void save(String version, Backup listener) throws Exception {
    time.advance(ofSeconds(1));
    listener.onEvent(Samples.event(Event.Type.MODIFIED, Files.writeString(file, version)).build());
  }

  private List<String> tree() throws IOException {
    try (Stream<Path> paths = Files.walk(copies.getParent())) {
      return paths.map(Path::toString).sorted().toList();
    }
  }
}
