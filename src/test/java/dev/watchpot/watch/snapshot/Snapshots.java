package dev.watchpot.watch.snapshot;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.pattern.Spelling;
import dev.watchpot.watch.scope.Scope;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Folders that are made by hand. */
final class Snapshots {
  static final Scope ALL =
      new Scope(
          new Scope.Rules(
              List.of("/"),
              List.of(),
              List.of("*.tmp"),
              9,
              false,
              List.of(),
              true,
              Spelling.ANY_CASE));

  private Snapshots() {}

  static NameList names(String... names) {
    return NameList.of(Stream.of(names).map(Names::encode).toList());
  }

  static Entry file(long inode) {
    return new Entry(meta(inode, Metadata.FILE, Scope.REPORTED), null, null);
  }

  static Entry folder(Folder child) {
    return new Entry(meta(1, Metadata.FOLDER, Scope.REPORTED | Scope.ENTERED), child, null);
  }

  /** Returns a folder of files, each with its position as its name and its inode. */
  static Folder files(int count) {
    return of(IntStream.range(0, count).mapToObj(Snapshots::file).toList());
  }

  static Folder of(List<Entry> entries) {
    var builder =
        new FolderBuilder(
            Folder.unknown(),
            names(
                IntStream.range(0, entries.size())
                    .mapToObj("%05d"::formatted)
                    .toArray(String[]::new)));
    IntStream.range(0, entries.size()).forEach(i -> builder.set(i, entries.get(i)));
    return builder.build(ALL, Folder.NEVER);
  }

  static Folder with(Folder folder, int index, Entry entry) {
    var builder = new FolderBuilder(folder, folder.names());
    builder.set(index, entry);
    return builder.build();
  }

  static List<Entry> entries(Folder folder) {
    return IntStream.range(0, folder.size()).mapToObj(folder::entry).toList();
  }

  private static Metadata meta(long inode, int type, int flags) {
    return new Metadata(
        1L << 40, -2, 999_999_999, 4, 5, inode, 6, -7, -8, 9, type | 0b110_100_100, flags);
  }
}
