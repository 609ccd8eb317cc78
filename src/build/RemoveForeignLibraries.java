import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Removes the native code for other systems than Linux from all jars below a folder. */
final class RemoveForeignLibraries {
  private RemoveForeignLibraries() {}

  public static void main(String[] arguments) throws IOException {
    for (Path jar : filesBelow(Path.of(arguments[0]))) {
      if (jar.toString().endsWith(".jar")) {
        removeFrom(jar);
      }
    }
  }

  private static void removeFrom(Path jar) throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(jar)) {
      for (Path entry : filesBelow(zip.getPath("/"))) {
        if (isForeignLibrary(entry.toString().toLowerCase(Locale.ROOT))) {
          Files.delete(entry);
        }
      }
    }
  }

  /** Each jar names the system in the path. Android's libraries lie in the folder for Linux. */
  private static boolean isForeignLibrary(String path) {
    return path.matches(".*\\.(so|dll|dylib|jnilib|a)")
        && (!path.contains("linux") || path.contains("android"));
  }

  private static List<Path> filesBelow(Path folder) throws IOException {
    try (Stream<Path> all = Files.walk(folder)) {
      return all.filter(Files::isRegularFile).toList();
    }
  }
}
