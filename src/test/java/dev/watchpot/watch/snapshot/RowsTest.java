package dev.watchpot.watch.snapshot;

import static dev.watchpot.watch.snapshot.Snapshots.entries;
import static dev.watchpot.watch.snapshot.Snapshots.file;
import static dev.watchpot.watch.snapshot.Snapshots.files;
import static dev.watchpot.watch.snapshot.Snapshots.folder;
import static dev.watchpot.watch.snapshot.Snapshots.with;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RowsTest {
  private final Folder old = files(3 * NameList.MAX_PAGE_SIZE);

  @ParameterizedTest
  @ValueSource(
      ints = {0, NameList.MAX_PAGE_SIZE - 1, NameList.MAX_PAGE_SIZE, 2 * NameList.MAX_PAGE_SIZE})
  void aWriteCopiesOnlyItsOwnPage(int index) {
    Folder now = with(old, index, file(-1));
    assertThat(old.entry(index)).isEqualTo(file(index));
    assertThat(now.inode(index)).isEqualTo(-1);
    assertThat(old.differences(now)).extracting(Folder.Difference::index).containsExactly(index);
    assertThat(IntStream.range(0, 3).filter(page -> !old.rows().sharePage(page, now.rows(), page)))
        .containsExactly(index / NameList.MAX_PAGE_SIZE);
  }

  @Test
  void statDataThatIsSharedIsNeverWrittenTo() {
    Rows rows = old.rows().copy();
    Entry hashed = file(0).withContent(new Content("hash", Content.Copy.KEPT));
    rows.set(0, hashed);
    rows.set(1, file(-1));
    rows.set(NameList.MAX_PAGE_SIZE, file(7));
    assertThat(List.of(rows.get(0), rows.get(1), rows.get(NameList.MAX_PAGE_SIZE)))
        .containsExactly(hashed, file(-1), file(7));
    assertThat(entries(old)).isEqualTo(entries(files(old.size())));
  }

  @Test
  void entriesAreCountedOverAllPagesAndBelow() {
    Folder now = with(old, NameList.MAX_PAGE_SIZE, folder(files(3)));
    assertThat(now.entries()).isEqualTo(old.size() + 3);
    assertThat(List.of(old.hasSubfolders(), now.hasSubfolders())).containsExactly(false, true);
    assertThat(new FolderBuilder(now, now.names()).subfolders())
        .containsExactly(NameList.MAX_PAGE_SIZE);
  }

  @Test
  void aNewNameLeavesTheOtherPagesShared() {
    Folder now = new FolderBuilder(old, old.names().with(Set.of("01500x"))).build();

    assertThat(old.differences(now)).extracting(Folder.Difference::name).containsExactly("01500x");
    assertThat(now.names().pages()).isEqualTo(4);
    assertThat(
            List.of(old.rows().sharePage(0, now.rows(), 0), old.rows().sharePage(2, now.rows(), 3)))
        .containsOnly(true);
    assertThat(now.entry("03000")).isEqualTo(file(3_000));
  }
}
