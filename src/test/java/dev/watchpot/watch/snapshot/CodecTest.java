package dev.watchpot.watch.snapshot;

import static dev.watchpot.watch.snapshot.Snapshots.entries;
import static dev.watchpot.watch.snapshot.Snapshots.file;
import static dev.watchpot.watch.snapshot.Snapshots.files;
import static dev.watchpot.watch.snapshot.Snapshots.folder;
import static dev.watchpot.watch.snapshot.Snapshots.with;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.watchpot.base.pattern.Spelling;
import dev.watchpot.watch.scope.Scope;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CodecTest {
  private final Folder child = files(1);

  @Test
  void everyPartOfAnEntryComesBack() throws IOException {
    List<Entry> all =
        new ArrayList<>(
            List.of(
                folder(child),
                Entry.unseen(child),
                file(1).withAttributes(ExtendedAttributes.NONE),
                file(2).withAttributes(new ExtendedAttributes(Map.of("user.é", "00ff"))),
                file(3)
                    .withContent(
                        new Content(null, Content.Copy.TOO_LARGE, new Content.Tail(-1, false)))));
    for (Content.Copy copy : Content.Copy.values()) {
      all.add(file(4).withContent(new Content("hash", copy)));
    }
    for (MountPoint.Kind kind : MountPoint.Kind.values()) {
      all.add(
          new Entry(
              file(5).meta().with(Metadata.NO_OWNER),
              null,
              new LinkTarget("/real", new MountPoint("/m", "nas:/x", 2, kind))));
    }
    assertThat(entries(savedAndRead(Snapshots.of(all)))).isEqualTo(all);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, NameList.MAX_PAGE_SIZE, NameList.MAX_PAGE_SIZE + 1})
  void aFolderOfAnySizeComesBackWithItsRules(int size) throws IOException {
    Folder files = files(size);
    Folder folder = new FolderBuilder(files, files.names()).build(files.scope(), 77);
    Folder read = savedAndRead(folder);
    assertThat(folder.differences(read)).isEmpty();
    assertThat(read.unreadSince()).isEqualTo(77);
    assertThat(read.scope().rules()).isEqualTo(Snapshots.ALL.rules());
  }

  @Test
  void theRulesOfFormatTwoCompareNamesExactly() throws IOException {
    byte[] now = new Codec().scopeOf(child);
    int length = now.length - Integer.BYTES - 1;
    var sum = new CRC32();
    sum.update(now, 0, length);
    byte[] old =
        ByteBuffer.allocate(now.length - 1)
            .put(now, 0, length)
            .putInt((int) sum.getValue())
            .array();
    Scope.Rules rules =
        new Codec().folder(List.of(Codec.encode(child, 0)), old, name -> child).scope().rules();
    assertThat(rules.spelling()).isEqualTo(Spelling.EXACT);
    assertThat(rules.oneFileSystem()).isTrue();
  }

  @Test
  void onlyThePartWithAnEditIsSavedAgain() {
    Folder old = with(files(NameList.MAX_PAGE_SIZE + 1), 0, folder(child));
    Folder now = with(with(old, 0, folder(files(2))), NameList.MAX_PAGE_SIZE, file(-1));
    assertThat(List.of(Codec.samePart(old, 0, now, 0), Codec.samePart(old, 1, now, 1)))
        .containsExactly(true, false);
    assertThat(Codec.encode(now, 0)).isEqualTo(Codec.encode(old, 0));
  }

  @Test
  void aFlippedBitIsNoticedInAnyByte() {
    byte[] scope = new Codec().scopeOf(child);
    for (int i = 0; i < Codec.encode(child, 0).length; i++) {
      byte[] part = Codec.encode(child, 0);
      part[i] ^= 1;
      assertThatThrownBy(() -> new Codec().folder(List.of(part), scope, name -> child))
          .hasMessageContaining("checksum");
    }
  }

  @Test
  void partsOutOfOrderAreRefused() {
    Folder folder = files(NameList.MAX_PAGE_SIZE + 1);
    List<byte[]> parts = List.of(Codec.encode(folder, 1), Codec.encode(folder, 0));
    assertThatThrownBy(() -> new Codec().folder(parts, new Codec().scopeOf(folder), name -> child))
        .hasMessageContaining("malformed");
  }

  private Folder savedAndRead(Folder folder) throws IOException {
    List<byte[]> parts =
        IntStream.range(0, Codec.parts(folder).size())
            .mapToObj(part -> Codec.encode(folder, part))
            .toList();
    return new Codec().folder(parts, new Codec().scopeOf(folder), name -> child);
  }
}
