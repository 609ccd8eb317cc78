package dev.watchpot.testing;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.watchpot.base.linux.Descriptor;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.fs.NioSource;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.NameList;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.time.Instant;
import java.util.Collections;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.commons.io.function.Uncheck;

/** A file system in memory on which files can be open for writing, and folders can fail. */
public final class FakeDisk implements Source {
  private final NioSource real;
  private final Set<Object> open = ConcurrentHashMap.newKeySet();
  private final Set<String> failing = ConcurrentHashMap.newKeySet();
  private final Set<String> unreadable = ConcurrentHashMap.newKeySet();
  private final AtomicInteger leases = new AtomicInteger();
  private volatile Consumer<String> onRead = path -> {};

  public FakeDisk(FileSystem files) {
    real = new NioSource(files);
  }

  /** A file stays open under every name that it gets. */
  public void setOpen(Path file, boolean isOpen) {
    if (isOpen) {
      open.add(inode(file));
    } else {
      open.remove(inode(file));
    }
  }

  public boolean isOpen(Path file) {
    return Files.isRegularFile(file) && open.contains(inode(file));
  }

  public void closeAll() {
    open.clear();
  }

  /** Makes every call at or below these paths fail, and no other. */
  public void fail(String... paths) {
    failing.clear();
    Collections.addAll(failing, paths);
  }

  /** Refuses to read these files, though their stat data can be had. */
  public void refuseReading(String... paths) {
    unreadable.clear();
    Collections.addAll(unreadable, paths);
  }

  /** Runs an action whenever a file is about to be read. */
  public void onRead(Consumer<String> action) {
    onRead = action;
  }

  /** Returns how often it was asked whether a file is open. */
  public int leases() {
    return leases.get();
  }

  @Override
  public FileSystem files() {
    return real.files();
  }

  @Override
  public boolean isNative() {
    return false;
  }

  @Override
  public Node open(String path) throws IOException {
    check(path);
    return new Held(path, real.open(path));
  }

  private void check(String path) throws IOException {
    if (Pathnames.withinAny(path, failing)) {
      throw new FileSystemException(null, null, "Input/output error");
    }
  }

  private static Object inode(Path file) {
    return Uncheck.get(() -> Files.readAttributes(file, BasicFileAttributes.class).fileKey());
  }

  /** Asks for less than the real source does, since a simulation spends its time here. */
  public static Metadata stat(Path path, LinkOption... options) throws IOException {
    PosixFileAttributes stat;
    try {
      stat = Files.readAttributes(path, PosixFileAttributes.class, options);
    } catch (FileSystemException e) {
      throw new NoSuchFileException(path.toString());
    }
    Instant mtime = stat.lastModifiedTime().toInstant();
    int inode = (int) stat.fileKey();
    int mode =
        stat.isDirectory()
            ? Metadata.FOLDER
            : stat.isSymbolicLink() ? Metadata.LINK : Metadata.FILE;
    for (PosixFilePermission permission : stat.permissions()) {
      mode |= 0b100_000_000 >> permission.ordinal();
    }
    return new Metadata(
        stat.size(),
        mtime.getEpochSecond(),
        mtime.getNano(),
        mtime.getEpochSecond(),
        mtime.getNano(),
        inode,
        stat.creationTime().toMillis() * 1_000_000 + inode,
        0,
        0,
        1,
        mode,
        0);
  }

  private final class Held implements Node {
    private final String path;
    private final Node node;

    Held(String path, Node node) {
      this.path = path;
      this.node = node;
    }

    @Override
    public Metadata stat(Traits traits) throws IOException {
      return FakeDisk.stat(path(path));
    }

    @Override
    public Metadata stat(NameList names, int index, Traits traits) throws IOException {
      check(Pathnames.child(path, names.name(index)));
      return FakeDisk.stat(path(Pathnames.child(path, names.name(index))), NOFOLLOW_LINKS);
    }

    @Override
    public void list(Descriptor.NameSink sink) throws IOException {
      node.list(sink);
    }

    @Override
    public Node child(String name) throws IOException {
      return open(Pathnames.child(path, name));
    }

    @Override
    public String readLink(String name) throws IOException {
      return node.readLink(name);
    }

    @Override
    public Optional<Boolean> isOpenForWriting() {
      leases.incrementAndGet();
      return Optional.of(isOpen(path(path)));
    }

    @Override
    public InputStream read() throws IOException {
      onRead.accept(path);
      if (unreadable.contains(path)) {
        throw new AccessDeniedException(null, null, "Permission denied");
      }
      return node.read();
    }

    @Override
    public String alias() {
      return path;
    }

    @Override
    public void close() {}
  }
}
