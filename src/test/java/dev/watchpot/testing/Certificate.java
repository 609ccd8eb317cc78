package dev.watchpot.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.Base64;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;

/** A self-signed certificate for a test's server. Making one starts a JVM, so each is made once. */
public enum Certificate {
  LOOPBACK("ip:127.0.0.1,dns:localhost"),
  OTHER_HOST("dns:other.invalid");

  public static final String PASSWORD = "changeit";
  private static final String ALIAS = "server";

  private final String names;
  private File file;

  Certificate(String names) {
    this.names = names;
  }

  /** Returns the PKCS 12 file that holds the certificate and its key. */
  public synchronized Path keyStore() throws IOException {
    if (file == null) {
      File folder = Files.createTempDirectory("watchpot-test").toFile();
      folder.deleteOnExit();
      var made = new File(folder, "keys.p12");
      made.deleteOnExit();
      Shell.Result result =
          Shell.call(
              new ProcessBuilder(
                  System.getProperty("java.home") + "/bin/keytool",
                  "-J-XX:TieredStopAtLevel=1",
                  "-genkeypair",
                  "-keyalg",
                  "EC",
                  "-alias",
                  ALIAS,
                  "-dname",
                  "CN=" + name(),
                  "-ext",
                  "san=" + names,
                  "-keystore",
                  made.toString(),
                  "-storepass",
                  PASSWORD));
      assertThat(result.status()).as(result.out() + result.err()).isZero();
      file = made;
    }
    return file.toPath();
  }

  /** Returns what a server needs to show this certificate. */
  public SSLContext context() throws IOException, GeneralSecurityException {
    var keys = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
    keys.init(load(), PASSWORD.toCharArray());
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys.getKeyManagers(), null, null);
    return context;
  }

  public String pem() throws IOException, GeneralSecurityException {
    return pem("CERTIFICATE", load().getCertificate(ALIAS).getEncoded());
  }

  public String privateKeyPem() throws IOException, GeneralSecurityException {
    return pem("PRIVATE KEY", load().getKey(ALIAS, PASSWORD.toCharArray()).getEncoded());
  }

  private static String pem(String kind, byte[] bytes) {
    String text = Base64.getMimeEncoder(64, new byte[] {'\n'}).encodeToString(bytes);
    return "-----BEGIN " + kind + "-----\n" + text + "\n-----END " + kind + "-----\n";
  }

  private KeyStore load() throws IOException, GeneralSecurityException {
    return KeyStore.getInstance(keyStore().toFile(), PASSWORD.toCharArray());
  }
}
