package dev.watchpot.watch.packages;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.stream.Collectors.toCollection;

import dev.watchpot.base.path.Names;
import dev.watchpot.base.path.Pathnames;
import dev.watchpot.watch.snapshot.Metadata;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The checks for the certificate store. A certificate is accepted if it matches its package. So is
 * one that the administrator added before this run, since that had an event of its own.
 */
final class Certificates {
  private static final String PACKAGED = "/usr/share/ca-certificates";
  private static final List<String> SOURCES =
      List.of(
          PACKAGED,
          "/usr/local/share/ca-certificates",
          "/usr/share/pki/ca-trust-source",
          "/etc/pki/ca-trust/source");
  private static final Pattern PEM =
      Pattern.compile("-----BEGIN ([A-Z0-9 ]*CERTIFICATE)-----([^-]*)-----END");

  private Certificates() {}

  /** To take a certificate away gives nobody trust. */
  static boolean isAcceptedLink(Candidate link) {
    return link.meta().is(Metadata.LINK)
        && (link.isGone()
            ? isStoreInRun(link.system())
            : link.destination().filter(place -> isAccepted(place, link.system())).isPresent());
  }

  static boolean isAcceptedStore(Candidate store) throws IOException {
    if (store.isGone() || !store.isDataFile()) {
      return false;
    }
    Set<String> unknown =
        store.place().endsWith("/cacerts") ? inKeyStore(store.content()) : inText(store.content());
    for (String source : SOURCES) {
      for (String place : filesBelow(source, store.system().root())) {
        if (isAccepted(place, store.system())) {
          unknown.removeAll(inText(DatabaseFiles.bytes(store.system().root().file(place))));
        }
      }
    }
    return unknown.isEmpty();
  }

  static boolean isAcceptedList(Candidate list) throws IOException {
    return !list.isGone()
        && list.isDataFile()
        && isStoreInRun(list.system())
        && Names.decode(list.content())
            .lines()
            .filter(line -> !line.isBlank() && !line.startsWith("#") && !line.startsWith("!"))
            .allMatch(line -> list.system().matches(PACKAGED + "/" + line));
  }

  private static boolean isStoreInRun(Installation system) {
    return system.run().action("ca-certificates").isPresent();
  }

  private static boolean isAccepted(String place, Installation system) {
    long changed = system.ctimeMillis(place);
    return SOURCES.stream().anyMatch(source -> Pathnames.within(place, source))
        && (system.isPackaged(place) ? system.matches(place) : system.run().isLongAfter(changed));
  }

  private static List<String> filesBelow(String folder, PackageRoot root) throws IOException {
    if (!Files.isDirectory(root.file(folder))) {
      return List.of();
    }
    try (Stream<Path> files =
        Files.find(root.file(folder), 3, (file, stat) -> stat.isRegularFile())) {
      return files.map(file -> root.placeOfReal(Pathnames.of(file))).toList();
    } catch (UncheckedIOException e) {
      throw new IOException(e);
    }
  }

  /**
   * Returns the certificates in base64. A block in another form is returned whole, and so is never
   * accepted.
   */
  private static Set<String> inText(byte[] pem) {
    String text = new String(pem, ISO_8859_1);
    Set<String> found =
        PEM.matcher(text)
            .results()
            .map(block -> block.group(2).replaceAll("\\s", ""))
            .collect(toCollection(HashSet::new));
    String rest = PEM.matcher(text).replaceAll("");
    if (rest.contains("-----BEGIN")) {
      found.add(rest);
    }
    return found;
  }

  private static Set<String> inKeyStore(byte[] bytes) throws IOException {
    try {
      // It reads JKS too, and "changeit" is the password that every system gives this store.
      KeyStore store = KeyStore.getInstance("PKCS12");
      store.load(new ByteArrayInputStream(bytes), "changeit".toCharArray());
      Set<String> found = new HashSet<>();
      for (String alias : Collections.list(store.aliases())) {
        found.add(
            store.isCertificateEntry(alias)
                ? Base64.getEncoder().encodeToString(store.getCertificate(alias).getEncoded())
                : alias);
      }
      return found;
    } catch (GeneralSecurityException e) {
      throw new IOException(e);
    }
  }
}
