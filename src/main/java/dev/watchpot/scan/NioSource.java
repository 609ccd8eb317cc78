package dev.watchpot.scan;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import dev.watchpot.linux.Descriptor;
import dev.watchpot.text.Keys;
import dev.watchpot.text.Names;
import dev.watchpot.text.Words;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;

/** The source for any {@link FileSystem}. */
class NioSource extends Source {
  private static final String UNIX =
      "unix:size,lastModifiedTime,ctime,ino,mode,uid,gid,nlink,isDirectory,isSymbolicLink,isRegularFile";

  private final FileSystem files;
  private final boolean unix;

  NioSource(FileSystem files) {
    super(files);
    this.files = files;
    unix = files.supportedFileAttributeViews().contains("unix");
  }

  @Override
  boolean stampsFolders() {
    return false;
  }

  @Override
  Node open(String path) throws IOException {
    return new Named(path);
  }

  private void stat(Path path, Meta into, LinkOption... options) throws IOException {
    Map<String, Object> values;
    try {
      values = Files.readAttributes(path, unix ? UNIX : "*", options);
    } catch (IOException e) {
      throw leadsNowhere(e) ? new NoSuchFileException(path.toString()) : e;
    }
    Instant mtime = ((FileTime) requireNonNull(values.get("lastModifiedTime"))).toInstant();
    Instant ctime = values.get("ctime") instanceof FileTime time ? time.toInstant() : mtime;
    into.size = number(values, "size", 0);
    into.mtime = mtime.getEpochSecond();
    into.mtimeNanos = mtime.getNano();
    into.ctime = ctime.getEpochSecond();
    into.ctimeNanos = ctime.getNano();
    into.inode = number(values, "ino", Objects.hashCode(values.get("fileKey")));
    into.birth = 0;
    into.uid = (int) number(values, "uid", 0);
    into.gid = (int) number(values, "gid", 0);
    into.links = (int) number(values, "nlink", 1);
    // Not every provider puts the type into the mode.
    int type =
        isSet(values, "isDirectory")
            ? Meta.FOLDER
            : isSet(values, "isSymbolicLink")
                ? Meta.LINK
                : isSet(values, "isRegularFile") ? Meta.FILE : 0;
    int mode = (int) number(values, "mode", 0b111_101_101) | type;
    into.mode = (mode & Meta.TYPE) == 0 ? mode | Meta.TYPE : mode;
  }

  /** NIO has no exception of its own for a file on the way, or for a loop of links. */
  static boolean leadsNowhere(IOException failure) {
    String reason = Words.reason(failure);
    return failure instanceof NoSuchFileException
        || failure instanceof NotDirectoryException
        || reason.contains("not a directory")
        || reason.contains("too many levels");
  }

  private static long number(Map<String, Object> values, String name, long fallback) {
    return values.get(name) instanceof Number number ? number.longValue() : fallback;
  }

  private static boolean isSet(Map<String, Object> values, String name) {
    return Objects.equals(values.get(name), true);
  }

  private final class Named implements Node {
    private final String key;

    Named(String key) {
      this.key = key;
    }

    @Override
    public void stat(boolean fresh, Meta into) throws IOException {
      NioSource.this.stat(path(key), into);
    }

    @Override
    public void stat(NameList names, int index, boolean fresh, Meta into) throws IOException {
      NioSource.this.stat(
          Keys.path(files, Keys.child(key, names.name(index))), into, NOFOLLOW_LINKS);
    }

    @Override
    public void list(Descriptor.NameSink sink) throws IOException {
      try (DirectoryStream<Path> entries = Files.newDirectoryStream(path(key))) {
        for (Path entry : entries) {
          byte[] name = Names.encode(Keys.name(Keys.of(entry)));
          sink.accept(name, name.length, true);
        }
      } catch (DirectoryIteratorException e) {
        throw requireNonNull(e.getCause());
      }
    }

    @Override
    public InputStream read() throws IOException {
      if (!Files.readAttributes(path(key), BasicFileAttributes.class).isRegularFile()) {
        throw new NoSuchFileException(null, null, "not a regular file");
      }
      return Files.newInputStream(path(key));
    }

    @Override
    public String alias() {
      return key;
    }

    @Override
    public void close() {}
  }
}
