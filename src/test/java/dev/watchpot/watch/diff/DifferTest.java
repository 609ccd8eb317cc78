package dev.watchpot.watch.diff;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.pattern.Spelling;
import dev.watchpot.base.text.Words;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.FolderBuilder;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.NameList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The diff, on snapshots that are made by hand. */
class DifferTest {
  private static final Scope ALL =
      new Scope(
          new Scope.Rules(
              List.of("/"), List.of(), List.of(), 9, false, List.of(), false, Spelling.EXACT));

  /**
   * An entry is "path:inode", then ":size" and ":ctime" if they are not 0. Folders end in a slash.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      a:1           | a:1           |
      a:1           | a:1 b:2       | created /b
      a:1           | a:1:5         | modified /a [size]
      a:1           | a:1:0:7       | modified /a [ctime]
      a:1           | a:2           | modified /a [inode]
      a:1           | b:1:0:7       | moved /b
      a:1           | b:1:5:7       | moved /b; modified /b [size, ctime]
      a:1           | a/:2          | deleted /a; created /a
      a:1 b:1       | c:1 d:1       | created /c; created /d; deleted /a; deleted /b
      d/:1 d/f:2    | f:2           | moved /f; deleted /d
      d/:1 d/f:2    | e/:1 e/f:2    | moved /e; moved /e/f
      d/:1 d/f:2    | e/:1 e/f:2:0:7 | moved /e; moved /e/f; modified /e/f [ctime]
          d/:1 d/f:2    | x:3           | created /x; deleted /d/f; deleted /d
      """)
  void tells(String before, String after, String expected) {
    assertThat(
            Differ.between(tree(before), tree(after), Watch.Compare.STAT).stream()
                .map(
                    change ->
                        Words.of(change.type())
                            + " "
                            + change.path()
                            + (change.changed().isEmpty() ? "" : " " + change.changed()))
                .collect(joining("; ")))
        .isEqualTo(requireNonNullElse(expected, ""));
  }

  @Test
  void whatWasNeverCoveredIsNewsOnlyIfAskedFor() {
    assertThat(Differ.between(Folder.unknown(), tree("a:1"), Watch.Compare.STAT)).isEmpty();
    assertThat(Differ.between(Folder.beforeAll(), tree("a:1"), Watch.Compare.STAT)).hasSize(1);
  }

  private static Folder tree(String entries) {
    return folder("", List.of(entries.split(" ")));
  }

  private static Folder folder(String path, List<String> all) {
    Map<String, Entry> entries = new HashMap<>();
    for (String text : all) {
      String[] words = (text + ":0:0").split(":");
      if (words[0].matches(path + "[^/]+/?")) {
        boolean isFolder = words[0].endsWith("/");
        long inode = Long.parseLong(words[1]);
        var meta =
            new Metadata(
                Long.parseLong(words[2]),
                0,
                0,
                Long.parseLong(words[3]),
                0,
                inode,
                inode,
                0,
                0,
                1,
                isFolder ? Metadata.FOLDER : Metadata.FILE,
                Scope.REPORTED | (isFolder ? Scope.ENTERED : 0));
        entries.put(
            words[0].substring(path.length()).replace("/", ""),
            new Entry(meta, isFolder ? folder(words[0], all) : null, null));
      }
    }
    NameList names = NameList.of(entries.keySet().stream().map(Names::encode).toList());
    var builder = new FolderBuilder(Folder.unknown(), names);
    entries.forEach((name, entry) -> builder.set(names.indexOf(name), entry));
    return builder.build(ALL, Folder.NEVER);
  }
}
