package dev.watchpot.watch.fs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.base.path.Names;
import dev.watchpot.testing.FakeDisk;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.testing.Shell;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.FolderBuilder;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.NameList;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** What every {@link Source} has to do. */
@ParameterizedClass
@ValueSource(strings = {"statx", "java.nio", "jimfs", "fake disk"})
class SourceTest {
  @Parameter String kind;

  private Source source;
  private String w;

  @BeforeEach
  void makeFiles(@TempDir Path temporary) throws IOException {
    FileSystem memory = new FakeTime().newFileSystem();
    source =
        switch (kind) {
          case "statx" -> new StatxSource(FileSystems.getDefault());
          case "java.nio" -> new NioSource(FileSystems.getDefault());
          case "jimfs" -> new NioSource(memory);
          default -> new FakeDisk(memory);
        };
    Shell.needs(!source.isNative() || Source.of(source.files()).isNative(), "the statx call");
    w = temporary.toString();
    Files.createDirectories(source.path(w + "/folder"));
    Files.writeString(source.path(w + "/file"), "text");
    Files.setPosixFilePermissions(
        source.path(w + "/file"), PosixFilePermissions.fromString("rw-r-----"));
    Files.setLastModifiedTime(
        source.path(w + "/file"), FileTime.from(Instant.ofEpochSecond(1_000, 123_456_000)));
  }

  @Test
  void aListingHasEveryNameOnceAndMarksWhatMayBeAFolder() throws IOException {
    Files.createFile(source.path(w + "/.. é\n"));
    List<String> names = new ArrayList<>();
    List<String> folders = new ArrayList<>();
    try (Source.Node folder = source.open(w)) {
      folder.list(
          (name, length, mayBeFolder) -> {
            names.add(Names.decode(name, 0, length));
            folders.add(mayBeFolder ? Names.decode(name, 0, length) : "");
          });
    }
    assertThat(names).containsExactlyInAnyOrder("file", "folder", ".. é\n");
    assertThat(folders).contains("folder");
  }

  @Test
  void statGivesTheSameByPathAndByName() throws IOException {
    Metadata file = stat("file");

    assertThat(file).isEqualTo(source.stat(w + "/file", Traits.LOCAL));
    assertThat(List.of(file.size(), file.mtime(), (long) file.mtimeNanos(), (long) file.links()))
        .containsExactly(4L, 1_000L, 123_456_000L, 1L);
    assertThat(file.mode()).isEqualTo(Metadata.FILE | 0b110_100_000);
    assertThat(stat("folder").is(Metadata.FOLDER)).isTrue();
  }

  @Test
  void aFileKeepsItsInodeWhenItIsRenamed() throws IOException {
    long inode = stat("file").inode();
    Files.move(source.path(w + "/file"), source.path(w + "/other"));

    assertThat(stat("other").inode()).isEqualTo(inode).isNotEqualTo(stat("folder").inode());
  }

  @Test
  void whatIsNotThereIsNoSuchFile() {
    assertThatThrownBy(() -> stat("missing")).isInstanceOf(NoSuchFileException.class);
    assertThatThrownBy(() -> source.stat(w + "/missing", Traits.LOCAL))
        .isInstanceOf(NoSuchFileException.class);
    assertThatThrownBy(() -> source.stat(w + "/file/below", Traits.LOCAL))
        .isInstanceOf(NoSuchFileException.class);
  }

  @Test
  void onlyARegularFileCanBeRead() throws IOException {
    try (Source.Node folder = source.open(w);
        Source.Node file = folder.child("file");
        InputStream in = file.read()) {
      assertThat(in.skip(1)).isEqualTo(1);
      assertThat(in).hasContent("ext");
    }
    assertThatThrownBy(() -> source.read(w + "/folder")).isInstanceOf(NoSuchFileException.class);
  }

  @Test
  void aLinkIsFollowedByPathAndNotByName() throws IOException {
    Files.createSymbolicLink(source.path(w + "/link"), source.files().getPath("file"));

    assertThat(stat("link").is(Metadata.LINK)).isTrue();
    assertThat(source.stat(w + "/link", Traits.LOCAL)).isEqualTo(stat("file"));
    try (Source.Node folder = source.open(w)) {
      assertThat(folder.readLink("link")).isEqualTo("file");
    }
  }

  /**
   * A source may leave a shortcut out. If it takes one, the answers must be those of the plain
   * calls.
   */
  @Test
  void theShortcutsAgreeWithSingleCalls() throws IOException {
    NameList names = NameList.EMPTY.with(List.of("file", "folder", "missing", "more"));
    Files.createFile(source.path(w + "/more"));
    var builder = new FolderBuilder(Folder.unknown(), names);
    for (int i : List.of(0, 1, 3)) {
      builder.set(i, new Entry(stat(names.name(i)), null, null));
    }
    Folder known = builder.build();
    Files.setPosixFilePermissions(
        source.path(w + "/folder"), PosixFilePermissions.fromString("rwx--x---"));

    try (Source.Node folder = source.open(w)) {
      assertThat(folder.statRun(names, 0, 4))
          .isEqualTo(source.isNative() ? List.of(stat("file"), stat("folder")) : List.of());
      assertThat(folder.statRun(names, 2, 4)).isEmpty();
      assertThat(folder.current(known, -1, 0, 4)).isEqualTo(source.isNative() ? 0b1 : 0);
      assertThat(folder.current(known, -1, 3, 4)).isEqualTo(source.isNative() ? 0b1 : 0);
    }
  }

  private Metadata stat(String name) throws IOException {
    try (Source.Node folder = source.open(w)) {
      return folder.stat(NameList.EMPTY.with(List.of(name)), 0, Traits.LOCAL);
    }
  }
}
