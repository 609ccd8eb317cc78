package dev.watchpot.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/** Empty files, twenty a folder, under folders that branch by ten. It is kept for the next run. */
record Tree(Path top, int files) {
  private static final int PER_FOLDER = 20;

  static Tree in(Path scratch, int files) throws IOException, InterruptedException {
    var tree = new Tree(scratch.resolve("tree-" + files), files);
    if (!Files.exists(tree.file(files - 1))) {
      for (int n = 0; n < files; n++) {
        if (n % PER_FOLDER == 0) {
          Files.createDirectories(tree.file(n).getParent());
        }
        Files.write(tree.file(n), new byte[0]);
      }
      // So that writing it back does not fall into a measurement.
      new ProcessBuilder("sync", "--file-system", tree.top().toString()).start().waitFor();
    }
    return tree;
  }

  static void touch(Path file) throws IOException {
    Files.setLastModifiedTime(file, FileTime.from(Instant.now()));
  }

  Path oneFolder() {
    return file(0).getParent();
  }

  List<Path> onePercent() {
    return IntStream.range(0, files / 100).mapToObj(n -> file(n * 100)).toList();
  }

  private Path file(int n) {
    String digits =
        String.format(
            Locale.ROOT,
            "%0" + Integer.toString(files / PER_FOLDER - 1).length() + "d",
            n / PER_FOLDER);
    return top.resolve(digits.replaceAll(".", "d$0/") + "document-" + n + ".txt");
  }
}
