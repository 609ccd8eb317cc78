package dev.watchpot.engine;

import static java.time.Duration.ofMillis;
import static java.util.stream.Collectors.toSet;

import dev.watchpot.api.Watch;
import dev.watchpot.testing.FakeDisk;
import dev.watchpot.testing.FakeHints;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.watch.snapshot.Metadata;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.stream.Stream;
import org.apache.commons.io.function.Uncheck;

/** A tree on which random things happen, and the truth about it. Each line of text is unique. */
final class World {
  /** An entry, as far as events tell of it. */
  record Look(boolean folder, int mode, String text) {}

  private static final FileAttribute<?> PUBLIC_FOLDER =
      PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwxr-xr-x"));

  final FakeDisk disk;
  final Path top;
  final List<String> diary = Collections.synchronizedList(new ArrayList<>());
  final EditHistory history = new EditHistory();

  /** Those that hear of each edit, as they would from the kernel. */
  final Map<String, FakeHints> hints = new ConcurrentHashMap<>();

  private final FakeTime time;
  private final Random random;
  private final boolean writesInMidRead;
  private final Set<String> everPublic = ConcurrentHashMap.newKeySet();
  private final Map<Instant, String> versions = new ConcurrentHashMap<>();
  private final NavigableMap<Instant, Set<Path>> open = new ConcurrentSkipListMap<>();
  private volatile Instant lastEdit;
  private Path restless;
  private int lines;

  /**
   * A log may grow while its ends are read, so only where all of it is read do writes fall there.
   */
  World(FakeTime time, Random random, Watch.Compare compare) throws IOException {
    writesInMidRead = compare != Watch.Compare.GROWTH;
    this.time = time;
    this.random = random;
    disk = new FakeDisk(time.newFileSystem());
    top = disk.path("/w");
    for (String folder : List.of("", "a", "a/d", "b")) {
      Files.createDirectory(top.resolve(folder), PUBLIC_FOLDER);
    }
    for (String file : List.of("a/f", "a/d/g", "a/d/h.tmp", "b/f")) {
      write(top.resolve(file), "");
    }
    noteTruth();
  }

  /** Makes one random edit. */
  synchronized void edit() throws IOException {
    List<Path> all = List.copyOf(tree().keySet());
    Path some = pick(all);
    Path fresh =
        pick(all.stream().filter(Files::isDirectory).toList())
            .resolve(pick(List.of("d", "e", "f", "g", "h.tmp")));
    boolean movable = some.getNameCount() > 2;
    boolean free = !Files.exists(fresh) && fresh.getNameCount() < 6;
    int choice = random.nextInt(12);
    if (choice < 3 && movable && free && !fresh.startsWith(some)) {
      move(some, fresh, all);
    } else if (choice == 3 && movable) {
      note("delete " + some);
      for (Path path : tree().subMap(some, true, some.resolve("~"), true).descendingKeySet()) {
        Files.delete(path);
        edited(path);
      }
    } else if (choice == 4 || choice == 5) {
      changeMode(some, all);
    } else if (choice == 6 && free) {
      note("mkdir " + fresh);
      Files.createDirectory(fresh, PUBLIC_FOLDER);
      edited(fresh);
    } else if (Files.isRegularFile(some)) {
      editFile(some);
    } else if (free) {
      write(fresh, "");
      setOpen(fresh, random.nextBoolean());
    }
    noteTruth();
  }

  /** Keeps the last entry that got another mode from coming to rest. */
  synchronized void stir() throws IOException {
    if (restless != null && Files.exists(restless)) {
      chmod(
          restless,
          (int) Files.getAttribute(restless, "unix:mode") % 64 == 0 ? "rwxr-x---" : "rwx------");
      noteTruth();
    }
  }

  void closeAll() throws IOException {
    disk.onRead(path -> {});
    note("close all");
    disk.closeAll();
    noteTruth();
  }

  Instant lastEdit() {
    return lastEdit;
  }

  boolean wasEverPublic(String line) {
    return everPublic.contains(line);
  }

  boolean wasOpen(Path file, Instant then) {
    return open.floorEntry(then).getValue().contains(file);
  }

  /** Returns the text that a file had when it had this mtime. */
  String text(Instant mtime) {
    return versions.get(mtime);
  }

  /** Returns all below the top. */
  NavigableMap<Path, Look> tree() throws IOException {
    NavigableMap<Path, Look> tree = new TreeMap<>();
    try (Stream<Path> paths = Files.walk(top)) {
      for (Path path : paths.skip(1).toList()) {
        Metadata meta = FakeDisk.stat(path);
        boolean folder = meta.is(Metadata.FOLDER);
        tree.put(
            path,
            new Look(
                folder,
                meta.mode() & 0xFFF,
                folder ? "" : text(Instant.ofEpochSecond(meta.mtime(), meta.mtimeNanos()))));
      }
    }
    return tree;
  }

  /** Adds to the story that a failing seed prints. */
  void note(String step) {
    time.advance(ofMillis(2));
    diary.add(time.elapsed().toMillis() + " " + step);
  }

  private void move(Path from, Path to, List<Path> all) throws IOException {
    note("move " + from + " " + to);
    all.stream()
        .filter(path -> path.startsWith(from))
        .forEach(path -> history.noteMove(path, to.resolve(from.relativize(path)), time.now()));
    Files.move(from, to);
    edited(from);
    edited(to);
  }

  private void changeMode(Path some, List<Path> all) throws IOException {
    restless = some;
    chmod(some, random.nextInt(3) == 0 ? "rwxr-xr-x" : "rwx------");
    Optional<Path> inside =
        all.stream().filter(path -> path.startsWith(some) && Files.isRegularFile(path)).findFirst();
    if (inside.isPresent() && random.nextBoolean()) {
      editFile(inside.get());
    }
  }

  private void chmod(Path path, String mode) throws IOException {
    note("chmod " + mode + " " + path);
    Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(mode));
    edited(path);
  }

  private void editFile(Path file) throws IOException {
    switch (random.nextInt(6)) {
      case 0 -> write(file, "");
      case 1 -> {
        note("touch " + file);
        Files.setLastModifiedTime(file, FileTime.from(time.now()));
        versions.put(time.now(), Files.readString(file));
        edited(file);
      }
      case 2 -> setOpen(file, false);
      case 3 -> {
        write(file, Files.readString(file));
        disk.onRead(path -> Uncheck.run(() -> reopenInMidRead(file, path)));
      }
      default -> {
        write(file, Files.readString(file));
        setOpen(file, random.nextBoolean());
      }
    }
  }

  private synchronized void reopenInMidRead(Path file, String read) throws IOException {
    if (writesInMidRead && read.equals(file.toString()) && Files.isRegularFile(file)) {
      disk.onRead(path -> {});
      write(file, Files.readString(file));
      setOpen(file, true);
      noteTruth();
    }
  }

  private void setOpen(Path file, boolean isOpen) {
    diary.add((isOpen ? "  keep open " : "  close ") + file);
    disk.setOpen(file, isOpen);
  }

  private void write(Path file, String start) throws IOException {
    note((start.isEmpty() ? "write " : "append ") + file);
    String text = start + "line " + ++lines + "\n";
    Files.writeString(file, text);
    versions.put(time.now(), text);
    history.noteLine("line " + lines, file, time.now());
    edited(file);
  }

  private void edited(Path path) {
    history.noteEdit(path, time.now());
    hints.values().forEach(one -> one.hint(path.toString()));
  }

  private void noteTruth() throws IOException {
    NavigableMap<Path, Look> tree = tree();
    tree.forEach(
        (path, look) -> {
          if (Stream.iterate(path, tree::containsKey, Path::getParent)
              .allMatch(at -> tree.get(at).mode() % 8 != 0)) {
            look.text().lines().forEach(everPublic::add);
          }
        });
    lastEdit = time.now();
    open.put(lastEdit, tree.keySet().stream().filter(disk::isOpen).collect(toSet()));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
