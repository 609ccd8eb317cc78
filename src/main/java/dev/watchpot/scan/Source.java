package dev.watchpot.scan;

import dev.watchpot.linux.Descriptor;
import dev.watchpot.linux.Mounts;
import dev.watchpot.text.Keys;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * A way to look at a file system. What is not there is a {@link NoSuchFileException}. To ask for
 * {@code fresh} data is to bypass a share's attribute cache, where the source can.
 */
public abstract class Source {
  private final FileSystem files;

  Source(FileSystem files) {
    this.files = files;
  }

  /** Returns the best source for a file system. */
  public static Source of(FileSystem files) {
    return files.equals(FileSystems.getDefault()) ? StatxSource.OR_FALLBACK : new NioSource(files);
  }

  public final Path path(String key) {
    return Keys.path(files, key);
  }

  /** Opens a regular file, and refuses anything else. */
  public final InputStream read(String path) throws IOException {
    try (Node node = open(path)) {
      return node.read();
    }
  }

  /** Returns the mount table that applies to this file system. */
  Mounts mounts() {
    return files.equals(FileSystems.getDefault()) ? Mounts.read() : Mounts.NONE;
  }

  /** Returns whether a folder's stamp moves whenever its names change, on a local disk. */
  abstract boolean stampsFolders();

  /** Takes hold of a file or folder, following links, without opening it for reading. */
  abstract Node open(String path) throws IOException;

  /** A file or folder, held for a moment: a hold blocks unmounting. */
  interface Node extends Closeable {
    void stat(boolean fresh, Meta into) throws IOException;

    /** Stats an entry of this folder, without following a link. */
    void stat(NameList names, int index, boolean fresh, Meta into) throws IOException;

    /**
     * Stats up to 32 entries of a local folder, and returns a bit for each that {@linkplain
     * Folder#isCurrent is current}. It is a short cut, which a source need not take.
     *
     * @param subfolder the position in {@code known} of the subfolder whose entries are meant, or
     *     -1
     */
    default int current(Folder known, int subfolder, int from, int to, Meta scratch) {
      return 0;
    }

    void list(Descriptor.NameSink sink) throws IOException;

    /** Opens this file, if it is a regular one. */
    InputStream read() throws IOException;

    /** Returns a path by which the kernel can find it. */
    String alias();

    @Override
    void close();
  }
}
