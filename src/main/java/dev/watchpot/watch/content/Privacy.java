package dev.watchpot.watch.content;

import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.fs.MountTable;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.snapshot.Metadata;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Asks the disk whether everyone can get at a file. A snapshot cannot tell, since it shows a held
 * folder as it was reported. Thread-safe.
 *
 * <p>One answer for each folder is enough for a round: a copy is kept only of a version that was
 * there from before the question until after it.
 */
final class Privacy {
  private final Source source;
  private final MountTable mounts;
  private final Map<String, Boolean> folders = new ConcurrentHashMap<>();

  Privacy(Source source, MountTable mounts) {
    this.source = source;
    this.mounts = mounts;
  }

  /** Returns whether all folders above a file are public. One that cannot be checked is not. */
  boolean areFoldersPublic(String path, Metadata file) throws NoSuchFileException {
    try {
      return isPublic(Pathnames.parent(path))
          && (!file.has(Metadata.FOLLOWED) || isPublic(Pathnames.parent(real(path))));
    } catch (NoSuchFileException e) {
      throw e;
    } catch (IOException e) {
      return false;
    }
  }

  private boolean isPublic(String folder) throws IOException {
    if (folder.equals(Pathnames.TOP)) {
      return true;
    }
    Boolean answer = folders.get(folder);
    if (answer == null) {
      String real = real(folder);
      answer =
          isPublic(Pathnames.parent(folder))
              && (real.equals(folder)
                  ? source.stat(real, mounts.holding(real).traits()).isPublic()
                  : isPublic(real));
      folders.put(folder, answer);
    }
    return answer;
  }

  private String real(String path) throws IOException {
    return Pathnames.of(source.path(path).toRealPath());
  }
}
