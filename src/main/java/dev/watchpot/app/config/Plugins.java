package dev.watchpot.app.config;

import dev.watchpot.api.ListenerType;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.kafka.KafkaType;
import dev.watchpot.deliver.listener.BuiltIn;
import dev.watchpot.deliver.listener.BuiltInType;
import dev.watchpot.deliver.mail.MailType;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.concurrent.ConcurrentHashMap;
import java.util.jar.JarFile;
import java.util.stream.Stream;

/**
 * The listener types: those built in, and those that the jars in a folder offer.
 *
 * @param types by their {@linkplain Words#fold folded} names
 */
record Plugins(Map<String, ListenerType> types, Path folder) {
  private static final String SERVICE_FILE = "META-INF/services/" + ListenerType.class.getName();
  private static final String USUAL_FOLDER = "/usr/share/watchpot/plugins";

  /** By their jars, so that reloads do not pile up classes and open files. */
  private static final Map<List<Path>, ClassLoader> LOADERS = new ConcurrentHashMap<>();

  static Plugins load(Section top) {
    Map<String, ListenerType> types = new LinkedHashMap<>();
    Stream.concat(BuiltIn.types().stream(), Stream.of(new KafkaType(), new MailType()))
        .forEach(type -> types.put(type.name(), type));
    Path folder = top.path("plugin-dir", Optional.of(top.context.path(USUAL_FOLDER))).orElseThrow();
    try {
      List<Path> jars = jars(folder);
      if (!jars.isEmpty()) {
        for (ListenerType type : ServiceLoader.load(ListenerType.class, loader(jars))) {
          ListenerType other = types.put(Words.fold(type.name()), type);
          if (other != null && !(other instanceof BuiltInType own && own.yieldsToPlugin())) {
            top.reject(
                "plugin-dir",
                "two listener types are named " + type.name() + "; remove a jar from " + folder);
          }
        }
      }
    } catch (IOException | RuntimeException | ServiceConfigurationError | LinkageError e) {
      top.reject(
          "plugin-dir",
          "cannot load the plugins in "
              + folder
              + " ("
              + Words.why(e)
              + "); mend or remove that jar");
    }
    return new Plugins(types, folder);
  }

  /** Says why the type of a plugin may be missing. */
  String advice() {
    if (!Files.isDirectory(folder)) {
      return "a plugin's jar belongs in plugin-dir, but the folder " + folder + " does not exist";
    }
    try {
      for (Path jar : jars(folder)) {
        try (var opened = new JarFile(jar.toFile())) {
          if (opened.getEntry(SERVICE_FILE) == null) {
            return "if " + jar + " is its plugin, add the file " + SERVICE_FILE + " to that jar";
          }
        }
      }
    } catch (IOException e) {
      return "the plugins in " + folder + " cannot be read";
    }
    return "a plugin's jar belongs in plugin-dir, which is " + folder;
  }

  private static List<Path> jars(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().endsWith(".jar")).sorted().toList();
    } catch (NoSuchFileException e) {
      return List.of();
    }
  }

  private static ClassLoader loader(List<Path> jars) throws IOException {
    List<URL> urls = new ArrayList<>();
    for (Path jar : jars) {
      // A class loader would pass over a broken jar in silence.
      try (var opened = new JarFile(jar.toFile())) {
        urls.add(jar.toUri().toURL());
      } catch (IOException e) {
        throw new IOException(jar.getFileName() + ": " + Words.reason(e), e);
      }
    }
    return LOADERS.computeIfAbsent(
        jars,
        unused -> new URLClassLoader(urls.toArray(URL[]::new), Plugins.class.getClassLoader()));
  }
}
