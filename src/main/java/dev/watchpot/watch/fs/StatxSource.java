package dev.watchpot.watch.fs;

import static java.util.Objects.requireNonNull;

import dev.watchpot.base.linux.Descriptor;
import dev.watchpot.base.linux.Linux;
import dev.watchpot.base.linux.Statx;
import dev.watchpot.base.linux.Xattrs;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Words;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.snapshot.Metadata;
import dev.watchpot.watch.snapshot.NameList;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/** The source for 64-bit Linux: one call an entry, relative to its folder, with no allocation. */
record StatxSource(FileSystem files) implements Source {
  static final Source OR_FALLBACK = choose();

  private static Source choose() {
    Optional<String> obstacle = Linux.obstacle().or(StatxSource::refusal);
    if (obstacle.isEmpty()) {
      return new StatxSource(FileSystems.getDefault());
    }
    LoggerFactory.getLogger(StatxSource.class)
        .warn(
            "statx is not available ({}), so sweeps use java.nio: they are slower, see a share's changes only as its cache expires, and tell moves without birth times",
            obstacle.get());
    return new NioSource(FileSystems.getDefault());
  }

  /** Some containers deny the call. glibc then imitates it, but refuses to ask a server. */
  private static Optional<String> refusal() {
    try (var top = Descriptor.of(Pathnames.TOP)) {
      top.stat(Statx.FORCE_SYNC);
      return Optional.empty();
    } catch (IOException e) {
      return Optional.of(Words.reason(e));
    }
  }

  @Override
  public boolean isNative() {
    return true;
  }

  @Override
  public Node open(String path) throws IOException {
    return new Handle(Descriptor.of(path));
  }

  private record Handle(Descriptor descriptor) implements Node {
    @Override
    public Metadata stat(Traits traits) throws IOException {
      return metadata(descriptor.stat(sync(traits)));
    }

    @Override
    public Metadata stat(NameList names, int index, Traits traits) throws IOException {
      return metadata(
          descriptor.stat(
              add(Statx.begin(), names, index).end(),
              Statx.NO_FOLLOW
                  | (traits.has(Trait.REMOTE) ? Statx.FORCE_SYNC : Statx.NO_AUTOMOUNT)));
    }

    @Override
    public void automount(NameList names, int index) throws IOException {
      descriptor.stat(add(Statx.begin(), names, index).end(), Statx.NO_FOLLOW);
    }

    @Override
    public int current(Folder known, int subfolder, int from, int to) {
      Folder folder = subfolder < 0 ? known : requireNonNull(known.child(subfolder));
      Statx run = Statx.begin();
      for (int i = from; i < to; i++) {
        add(subfolder < 0 ? run : add(run, known.names(), subfolder), folder.names(), i).end();
      }
      int bits = 0;
      try {
        descriptor.stat(run, Statx.NO_FOLLOW | Statx.NO_AUTOMOUNT);
        for (int i = 0; i < run.count(); i++) {
          bits |= folder.isCurrent(from + i, metadata(run.select(i))) ? 1 << i : 0;
        }
      } catch (IOException e) {
        // A call of its own will tell what is wrong with that entry.
      }
      return bits;
    }

    @Override
    public List<Metadata> statRun(NameList names, int from, int to) {
      Statx run = run(names, from, to);
      List<Metadata> found = new ArrayList<>(to - from);
      try {
        descriptor.stat(run, Statx.NO_FOLLOW | Statx.NO_AUTOMOUNT);
        for (int i = 0; i < run.count(); i++) {
          found.add(metadata(run.select(i)));
        }
      } catch (IOException e) {
        // A call of its own will tell what is wrong with that entry.
      }
      return found;
    }

    @Override
    public int countWithoutAttributes(NameList names, int from, int to) {
      return descriptor.countWithoutAttributes(run(names, from, to));
    }

    @Override
    public void list(Descriptor.NameSink sink) throws IOException {
      descriptor.list(sink);
    }

    @Override
    public InputStream read() throws IOException {
      return regular().read();
    }

    @Override
    public InputStream readGenerated() throws IOException {
      return regular().readWithoutWaiting();
    }

    @Override
    public Node child(String name) throws IOException {
      return new Handle(descriptor.child(name));
    }

    @Override
    public String readLink(String name) throws IOException {
      return descriptor.readLink(name);
    }

    @Override
    public void dropCachedListing() throws IOException {
      descriptor.dropCachedListing();
    }

    @Override
    public Optional<Map<String, byte[]>> attributes(String name, LinkOption... options)
        throws IOException {
      return Xattrs.read(alias() + "/" + name, options);
    }

    @Override
    public long subvolume() throws IOException {
      return descriptor.subvolume();
    }

    @Override
    public Optional<Boolean> isOpenForWriting() throws IOException {
      return regular().isOpenForWriting();
    }

    private Descriptor regular() throws IOException {
      if ((descriptor.stat(0).mode() & Metadata.TYPE) != Metadata.FILE) {
        throw new NoSuchFileException(null, null, "not a regular file");
      }
      return descriptor;
    }

    @Override
    public String alias() {
      return descriptor.alias();
    }

    @Override
    public void close() {
      descriptor.close();
    }

    private static int sync(Traits traits) {
      return traits.has(Trait.REMOTE) ? Statx.FORCE_SYNC : 0;
    }

    private static Statx run(NameList names, int from, int to) {
      Statx run = Statx.begin();
      for (int i = from; i < to; i++) {
        add(run, names, i).end();
      }
      return run;
    }

    private static Statx add(Statx run, NameList names, int index) {
      return run.add(names.bytes(index), names.start(index), names.end(index));
    }

    private static Metadata metadata(Statx one) {
      return new Metadata(
          one.size(),
          one.mtime(),
          one.mtimeNanos(),
          one.ctime(),
          one.ctimeNanos(),
          one.inode(),
          one.birth(),
          one.uid(),
          one.gid(),
          one.links(),
          one.mode(),
          ((one.attributes() & 0x10) == 0 ? 0 : Metadata.IMMUTABLE)
              | ((one.attributes() & 0x20) == 0 ? 0 : Metadata.APPEND_ONLY)
              | (one.unfilled() == 0 ? 0 : unknown(one.unfilled())));
    }
  }

  /** Returns the flags for the fields that the kernel left out of {@code stx_mask}. */
  static int unknown(int unfilled) {
    return ((unfilled & 0x1E) == 0 ? 0 : Metadata.NO_OWNER)
        | ((unfilled & 0x40) == 0 ? 0 : Metadata.NO_MTIME)
        | ((unfilled & 0x80) == 0 ? 0 : Metadata.NO_CTIME)
        | ((unfilled & 0x100) == 0 ? 0 : Metadata.UNSTABLE_INODE)
        | ((unfilled & 0x200) == 0 ? 0 : Metadata.NO_SIZE);
  }
}
