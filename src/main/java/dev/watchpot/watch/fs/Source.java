package dev.watchpot.watch.fs;

import dev.watchpot.base.linux.Descriptor;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.NameList;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** A way to look at a file system. What is not there is a {@link NoSuchFileException}. */
public interface Source {
  /** Returns the best source for a file system. */
  static Source of(FileSystem files) {
    return files.equals(FileSystems.getDefault()) ? StatxSource.OR_FALLBACK : new NioSource(files);
  }

  FileSystem files();

  /** Returns whether it asks the kernel itself, and so has exact times and all attributes. */
  boolean isNative();

  /** Returns a handle on a file or folder, following links, without opening it for reading. */
  Node open(String path) throws IOException;

  default Path path(String key) {
    return Pathnames.path(files(), key);
  }

  /** Returns the mount table that applies to this file system. */
  default MountTable mounts() {
    return files().equals(FileSystems.getDefault()) ? MountTable.read() : MountTable.NONE;
  }

  default Metadata stat(String path, Traits traits) throws IOException {
    try (Node node = open(path)) {
      return node.stat(traits);
    }
  }

  /** Opens a regular file, and refuses anything else. */
  default InputStream read(String path) throws IOException {
    try (Node node = open(path)) {
      return node.read();
    }
  }

  /**
   * A handle on a file or folder. Close it soon, since it keeps the file system from being
   * unmounted.
   */
  interface Node extends Closeable {
    /** Stats it. If the traits are a share's, this asks the server, where the source can. */
    Metadata stat(Traits traits) throws IOException;

    /** Stats an entry of this folder, without following a link or setting off an automounter. */
    Metadata stat(NameList names, int index, Traits traits) throws IOException;

    /**
     * Stats up to 32 entries of a local folder, and returns a bit for each that {@linkplain
     * Folder#isCurrent is current}. It is a short cut, which a source need not take.
     *
     * @param subfolder the position in {@code known} of the subfolder whose entries are meant, or
     *     -1
     */
    default int current(Folder known, int subfolder, int from, int to) {
      return 0;
    }

    /**
     * Stats up to 32 entries of a local folder, and ends before the first that fails. It is a short
     * cut, which a source need not take.
     */
    default List<Metadata> statRun(NameList names, int from, int to) {
      return List.of();
    }

    /** Returns how many of up to 32 entries in a row surely have no extended attributes. */
    default int countWithoutAttributes(NameList names, int from, int to) {
      return 0;
    }

    void list(Descriptor.NameSink sink) throws IOException;

    /** Returns a handle on an entry of this folder, following a link. */
    Node child(String name) throws IOException;

    String readLink(String name) throws IOException;

    /** Has the automounter mount an entry of this folder. */
    default void automount(NameList names, int index) throws IOException {}

    /** Makes the next listing ask the server. */
    default void dropCachedListing() throws IOException {}

    /** Returns an entry's attributes, or nothing if its file system has no such thing. */
    default Optional<Map<String, byte[]>> attributes(String name, LinkOption... options)
        throws IOException {
      return Optional.empty();
    }

    /** Returns whether a process has this file open for writing, if the kernel tells us. */
    default Optional<Boolean> isOpenForWriting() throws IOException {
      return Optional.empty();
    }

    /** Returns the number of the subvolume that this folder lies in. */
    default long subvolume() throws IOException {
      return 0;
    }

    /** Opens a file that the kernel makes up, where a read might otherwise wait for news. */
    default InputStream readGenerated() throws IOException {
      return read();
    }

    /** Opens this file, if it is a regular one. */
    InputStream read() throws IOException;

    /** Returns a path by which the kernel can find it. */
    String alias();

    @Override
    void close();
  }
}
