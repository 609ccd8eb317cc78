package dev.watchpot.deliver.listener;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.CREATE_NEW;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNull;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.Event;
import dev.watchpot.api.Stat;
import dev.watchpot.base.linux.Errno;
import dev.watchpot.base.path.Modes;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.base.text.Words;
import dev.watchpot.watch.fs.NioSource;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.fs.Traits;
import dev.watchpot.watch.snapshot.Entry;
import dev.watchpot.watch.snapshot.Metadata;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Copies each new version of a file to {@code DIR/<its path>.N}, for the daemon's user alone. */
final class Backup implements BatchListener {
  private static final Logger LOG = LoggerFactory.getLogger(Backup.class);
  private static final Set<Event.Type> NEW_VERSION =
      Set.of(Event.Type.CREATED, Event.Type.MODIFIED, Event.Type.MOVED);
  private static final int MAX_TRIES = 3;

  /**
   * A copy is written under this name, with the process id and a number after it, and renamed when
   * it is whole.
   */
  private static final String PARTIAL = ".watchpot-partial";

  private static final AtomicLong COPIES = new AtomicLong();

  /** Listeners that share a folder must not give two copies the same number. */
  private static final Object NUMBERING = new Object();

  /** With less room than this the disk is simply full, which is no one file's fault. */
  private static final long LEAST_ROOM = 64 << 10;

  private final Path dir;
  private final int keep;

  /** The watches that follow links. */
  private final Set<String> following;

  private @Nullable Versions versions;

  /** A failure that is one file's own. To try again would only hold up the copies of all others. */
  private static final class Skipped extends IOException {
    Skipped(String why) {
      super(why);
    }
  }

  Backup(Path dir, int keep, Set<String> following) {
    this.dir = dir;
    this.keep = keep;
    this.following = following;
  }

  @Override
  public void onBatch(List<Event> events) throws IOException {
    for (Event event : events) {
      if (NEW_VERSION.contains(event.type()) && event.kind().orElse(null) == Event.Kind.FILE) {
        try {
          backUp(event);
        } catch (Skipped e) {
          LOG.error("cannot back up {}: {}", Names.of(event.path()), e.getMessage());
        }
      }
    }
  }

  /** Whoever owns a link on the way could lead the copies anywhere. */
  private static void refuseForeignLinks(Path path, int depth) throws IOException {
    for (Path at = path; at.getParent() != null && depth < 40; at = at.getParent()) {
      if (Files.isSymbolicLink(at)) {
        String owner = Files.getOwner(at, NOFOLLOW_LINKS).getName();
        if (!owner.equals("root") && !owner.equals(System.getProperty("user.name"))) {
          throw new IOException(
              at
                  + " is a link that belongs to "
                  + owner
                  + ", so no backup goes there; name a real folder as dir");
        }
        refuseForeignLinks(at.resolveSibling(Files.readSymbolicLink(at)), depth + 1);
      }
    }
  }

  /** Deletes the half copies that a crash has left. */
  private void removeLeftovers() throws IOException {
    try (DirectoryStream<Path> partials = Files.newDirectoryStream(dir, PARTIAL + "*")) {
      for (Path partial : partials) {
        String pid = partial.toString().replaceFirst("(?s).*-(\\d{1,9})-\\d+$", "$1");
        if (!pid.matches("\\d+") || ProcessHandle.of(Long.parseLong(pid)).isEmpty()) {
          Files.deleteIfExists(partial);
        }
      }
    }
  }

  private void backUp(Event event) throws IOException {
    Path file = event.path();
    refuseForeignLinks(dir, 0);
    Files.createDirectories(dir, Modes.of(dir, "rwx------"));
    if (versions == null) {
      removeLeftovers();
    }
    Path partial =
        dir.resolve(PARTIAL + "-" + ProcessHandle.current().pid() + "-" + COPIES.incrementAndGet());
    try {
      if (copyWhole(event, partial)) {
        synchronized (NUMBERING) {
          Path folder = folderFor(file);
          if (versions == null || !versions.areOf(folder)) {
            versions = new Versions(folder);
          }
          versions.add(Pathnames.name(Pathnames.of(file)), partial, keep);
        }
      }
    } catch (IOException e) {
      Files.deleteIfExists(partial);
      throw concernsOnlyThisFile(e, event) ? new Skipped(Words.why(e)) : e;
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  /** Returns false if the file is gone, or does not hold still for as long as a copy takes. */
  private boolean copyWhole(Event event, Path to) throws IOException {
    Source source = Source.of(event.path().getFileSystem());
    for (int tries = 0; tries < MAX_TRIES; tries++) {
      Files.deleteIfExists(to);
      try (var out = FileChannel.open(to, Set.of(CREATE_NEW, WRITE), Modes.of(to, "rw-------"))) {
        try (Source.Node file = source.open(Pathnames.of(event.path()))) {
          Metadata before = file.stat(Traits.LOCAL);
          refuseOtherFile(event, before, source.path(file.alias()));
          try (InputStream in = file.read()) {
            in.transferTo(Channels.newOutputStream(out));
          }
          Metadata after = file.stat(Traits.LOCAL);
          if (before.size() == after.size() && before.sameMtime(after)) {
            out.force(false);
            return true;
          }
        } catch (FileSystemException e) {
          if (e instanceof AccessDeniedException || Errno.LINK_LOOP.is(e)) {
            throw new Skipped(Words.reason(e));
          } else if (NioSource.leadsNowhere(e)) {
            return false;
          }
          throw e;
        }
      }
    }
    LOG.warn(
        "{} keeps changing, so this version has no backup; settle waits for quiet",
        Names.of(event.path()));
    return false;
  }

  /** What was opened must be the version in the event, or lie in its place with no new link. */
  private void refuseOtherFile(Event event, Metadata found, Path opened) throws IOException {
    Optional<Stat> seen = event.after();
    Stat now = new Entry(found, null, null).stat();
    if (seen.filter(
            stat ->
                stat.mtime().equals(now.mtime())
                    && stat.size() == now.size()
                    && stat.uid() == now.uid())
        .isPresent()) {
      return;
    }
    // A watch that follows links is meant to go through them to the file's folder.
    Path start =
        following.contains(event.watch()) || event.path().equals(event.root())
            ? requireNonNull(event.path().getParent())
            : event.root();
    String place =
        seen.map(Stat::target)
            .orElse(Pathnames.of(start.toRealPath().resolve(start.relativize(event.path()))));
    if (!Pathnames.of(opened.toRealPath()).equals(place)) {
      throw new Skipped("it has changed since the event, and a link leads to it");
    }
  }

  private boolean concernsOnlyThisFile(IOException failure, Event event) throws IOException {
    if (Errno.NO_SPACE.is(failure) || Errno.OVER_QUOTA.is(failure)) {
      long room = Files.getFileStore(dir).getUsableSpace();
      return room >= LEAST_ROOM && event.after().map(Stat::size).orElse(0L) > room - LEAST_ROOM;
    }
    return failure instanceof FileAlreadyExistsException
        || Errno.NAME_TOO_LONG.is(failure)
        || Errno.FILE_TOO_LARGE.is(failure);
  }

  /** Makes the folders one by one, so that none is reached through a link. */
  private Path folderFor(Path file) throws IOException {
    Path folder = dir;
    for (String name : Pathnames.split(Pathnames.parent(Pathnames.of(file)))) {
      folder = folder.resolve(Names.path(dir.getFileSystem(), name));
      if (!Files.isDirectory(folder, NOFOLLOW_LINKS)) {
        Files.createDirectory(folder, Modes.of(folder, "rwx------"));
      }
    }
    return folder;
  }
}
