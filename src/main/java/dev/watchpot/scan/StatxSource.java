package dev.watchpot.scan;

import static java.util.Objects.requireNonNull;

import dev.watchpot.linux.Descriptor;
import dev.watchpot.linux.Linux;
import dev.watchpot.linux.Statx;
import dev.watchpot.text.Keys;
import dev.watchpot.text.Words;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import org.slf4j.LoggerFactory;

/** The source for 64-bit Linux: one call an entry, relative to its folder, with no allocation. */
final class StatxSource extends Source {
  static final Source OR_FALLBACK = choose();

  private StatxSource() {
    super(FileSystems.getDefault());
  }

  private static Source choose() {
    Optional<String> obstacle = Linux.obstacle().or(StatxSource::refusal);
    if (obstacle.isEmpty()) {
      return new StatxSource();
    }
    LoggerFactory.getLogger(StatxSource.class)
        .warn(
            "statx is not available ({}), so sweeps use java.nio: they are slower, see a share's changes only as its cache expires, and tell moves without birth times",
            obstacle.get());
    return new NioSource(FileSystems.getDefault());
  }

  /** Some containers' seccomp filters deny the call. */
  private static Optional<String> refusal() {
    try (var top = Descriptor.of(Keys.TOP)) {
      top.stat(0);
      return Optional.empty();
    } catch (IOException e) {
      return Optional.of(Words.reason(e));
    }
  }

  @Override
  boolean stampsFolders() {
    return true;
  }

  @Override
  Node open(String path) throws IOException {
    return new Held(Descriptor.of(path));
  }

  private record Held(Descriptor descriptor) implements Node {
    @Override
    public void stat(boolean fresh, Meta into) throws IOException {
      copy(descriptor.stat(fresh ? Statx.FORCE_SYNC : 0), into);
    }

    @Override
    public void stat(NameList names, int index, boolean fresh, Meta into) throws IOException {
      copy(
          descriptor.stat(
              add(Statx.begin(), names, index, true),
              Statx.NO_FOLLOW | (fresh ? Statx.FORCE_SYNC : 0)),
          into);
    }

    @Override
    public int current(Folder known, int subfolder, int from, int to, Meta scratch) {
      Folder folder = subfolder < 0 ? known : requireNonNull(known.children.get(subfolder));
      Statx run = Statx.begin();
      for (int i = from; i < to; i++) {
        add(subfolder < 0 ? run : add(run, known.names, subfolder, false), folder.names, i, true);
      }
      int bits = 0;
      try {
        descriptor.stat(run, Statx.NO_FOLLOW);
        for (int i = 0; i < run.count(); i++) {
          copy(run.select(i), scratch);
          bits |= folder.isCurrent(from + i, scratch) ? 1 << i : 0;
        }
      } catch (IOException e) {
        // A call of its own will tell what is wrong with that entry.
      }
      return bits;
    }

    @Override
    public void list(Descriptor.NameSink sink) throws IOException {
      descriptor.list(sink);
    }

    @Override
    public InputStream read() throws IOException {
      if ((descriptor.stat(0).mode() & Meta.TYPE) != Meta.FILE) {
        throw new NoSuchFileException(null, null, "not a regular file");
      }
      // By the descriptor, so that a pipe swapped in under the name is not what gets opened.
      return Files.newInputStream(Path.of(alias()));
    }

    @Override
    public String alias() {
      return descriptor.alias();
    }

    @Override
    public void close() {
      descriptor.close();
    }

    private static Statx add(Statx run, NameList names, int index, boolean last) {
      return run.add(names.bytes, names.start(index), names.end(index), last);
    }

    private static void copy(Statx from, Meta into) {
      into.size = from.size();
      into.mtime = from.mtime();
      into.mtimeNanos = from.mtimeNanos();
      into.ctime = from.ctime();
      into.ctimeNanos = from.ctimeNanos();
      into.inode = from.inode();
      into.birth = from.birth();
      into.uid = from.uid();
      into.gid = from.gid();
      into.links = from.links();
      into.mode = from.mode();
    }
  }
}
