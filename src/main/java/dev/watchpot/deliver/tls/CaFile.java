package dev.watchpot.deliver.tls;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.watchpot.api.Options;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManager;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/** The certificates of a PEM file, which are trusted beside the system's own. */
public record CaFile(List<Certificate> certificates) {
  private static final String KEY = "ca-file";
  private static final int MAX_BYTES = 4 << 20;
  private static final Pattern BLOCK =
      Pattern.compile("-----BEGIN CERTIFICATE-----[^-]*+(?:-----END CERTIFICATE-----)?");

  /** Reads the file that the key {@code ca-file} names, and reports a wrong one at that key. */
  public static Optional<CaFile> of(Options options) {
    try {
      return options.path(KEY).map(CaFile::read);
    } catch (IllegalArgumentException e) {
      options.reject(KEY, Words.why(e));
      return Optional.empty();
    }
  }

  /** Reads a file, or throws an {@link IllegalArgumentException} that says why not. */
  static CaFile read(Path file) {
    String name = Names.printable(Names.of(file));
    List<Certificate> found = new ArrayList<>();
    try {
      for (Matcher block = BLOCK.matcher(text(file)); block.find(); ) {
        var bytes = new ByteArrayInputStream(block.group().getBytes(ISO_8859_1));
        found.add(CertificateFactory.getInstance("X.509").generateCertificate(bytes));
      }
    } catch (IOException e) {
      throw new IllegalArgumentException(
          "cannot read "
              + name
              + ": "
              + Words.why(e)
              + "; name a PEM file that Watchpot's user may read",
          e);
    } catch (CertificateException e) {
      throw new IllegalArgumentException(
          "certificate " + (found.size() + 1) + " in " + name + " is damaged; copy the file again",
          e);
    }
    if (found.isEmpty()) {
      throw new IllegalArgumentException(
          name + " holds no certificate; a PEM file has the line -----BEGIN CERTIFICATE-----");
    }
    return new CaFile(List.copyOf(found));
  }

  /** Makes a context that trusts these certificates, and those that Java trusts anyway. */
  public SSLContext context() throws GeneralSecurityException, IOException {
    var factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
    factory.init((KeyStore) null);
    List<Certificate> all = new ArrayList<>(certificates);
    for (TrustManager manager : factory.getTrustManagers()) {
      if (manager instanceof X509TrustManager system) {
        all.addAll(List.of(system.getAcceptedIssuers()));
      }
    }
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (int i = 0; i < all.size(); i++) {
      store.setCertificateEntry(Integer.toString(i), all.get(i));
    }
    factory.init(store);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, factory.getTrustManagers(), null);
    return context;
  }

  private static String text(Path file) throws IOException {
    // Opening a named pipe would wait for ever.
    BasicFileAttributes stat = Files.readAttributes(file, BasicFileAttributes.class);
    if (!stat.isRegularFile() || stat.size() > MAX_BYTES) {
      throw new IOException("it is not a regular file of up to 4 MiB");
    }
    try (InputStream in = Files.newInputStream(file)) {
      return new String(in.readNBytes(MAX_BYTES), ISO_8859_1);
    }
  }
}
