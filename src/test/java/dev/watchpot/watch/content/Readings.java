package dev.watchpot.watch.content;

import static java.time.Duration.ofSeconds;

import dev.watchpot.api.Watch;
import dev.watchpot.base.text.Words;
import dev.watchpot.state.MemoryCopies;
import dev.watchpot.testing.FakeTime;
import dev.watchpot.watch.diff.Change;
import dev.watchpot.watch.diff.Differ;
import dev.watchpot.watch.fs.NioSource;
import dev.watchpot.watch.fs.Source;
import dev.watchpot.watch.hints.Hints;
import dev.watchpot.watch.scan.Scanner;
import dev.watchpot.watch.scope.Scope;
import dev.watchpot.watch.snapshot.Content;
import dev.watchpot.watch.snapshot.Copies;
import dev.watchpot.watch.snapshot.Folder;
import dev.watchpot.watch.workers.WorkerPool;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.FileSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Set;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.function.IORunnable;

/** Scans {@code /w} on jimfs and reads it, as two steps. A file can change in mid-read. */
final class Readings implements Source {
  final FakeTime time = new FakeTime();
  final FileSystem files = time.newFileSystem();
  final Watch.Builder watch = Watch.of(files.getPath("/w"));
  final Copies copies = new MemoryCopies();

  /** Runs each time that a file has been opened for reading. */
  volatile IORunnable whileReading = () -> {};

  Folder reported = Folder.unknown();
  ContentReader reader;
  ContentReader.Result result;
  private Scanner scanner;

  Readings() {
    folder("/w");
  }

  void start() throws InterruptedException {
    var workers = new WorkerPool();
    Watch built = watch.build();
    scanner =
        new Scanner(
            built, Scope.of(built, List.of()), new NioSource(files), workers, Hints.NONE, time);
    reader = new ContentReader(built, this, workers, copies);
    read(scan());
  }

  Folder scan() throws InterruptedException {
    return scanner.sweep(reported).tree();
  }

  /** Reads a snapshot, takes it as reported, and returns such as "modified /w/f". */
  List<String> read(Folder seen) throws InterruptedException {
    result = reader.read(reported, seen, Set.of(), Watch.NEVER).orElseThrow();
    List<Change> changes = Differ.between(reported, result.tree(), watch.build().compare());
    reported = result.tree();
    return changes.stream()
        .map(one -> (one.isGrowth() ? "grown" : Words.of(one.type())) + " " + one.path())
        .toList();
  }

  Content content(String path) {
    return reported.find(path).orElseThrow().content();
  }

  void folder(String path) {
    edit(path, Files::createDirectory);
    chmod(path, "rwxr-xr-x");
  }

  void write(String path, String text) {
    edit(path, file -> Files.writeString(file, text));
  }

  void touch(String path) {
    edit(path, file -> Files.setLastModifiedTime(file, FileTime.from(time.now())));
  }

  void chmod(String path, String mode) {
    edit(path, file -> Files.setPosixFilePermissions(file, PosixFilePermissions.fromString(mode)));
  }

  void edit(String path, IOConsumer<Path> action) {
    time.advance(ofSeconds(1));
    action.asConsumer().accept(files.getPath(path));
  }

  @Override
  public FileSystem files() {
    return files;
  }

  @Override
  public boolean isNative() {
    return false;
  }

  @Override
  public Node open(String path) throws IOException {
    return wrap(new NioSource(files).open(path));
  }

  private Node wrap(Node node) {
    return (Node)
        Proxy.newProxyInstance(
            Node.class.getClassLoader(),
            new Class<?>[] {Node.class},
            (proxy, method, arguments) -> {
              try {
                Object answer = method.invoke(node, arguments);
                if (answer instanceof InputStream) {
                  whileReading.run();
                }
                return answer instanceof Node child ? wrap(child) : answer;
              } catch (InvocationTargetException e) {
                throw e.getCause();
              }
            });
  }
}
