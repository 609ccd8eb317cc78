package dev.watchpot.shipped;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.deliver.mail.Smtp;
import dev.watchpot.testing.Manual;
import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import dev.watchpot.testing.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PackagesIT extends OnDisk {
  private static final Path ROOT = Path.of("").toAbsolutePath();

  /** The packages of an earlier version may still lie beside these. */
  private static final String VERSION =
      Program.call("--version").out().strip().replace("watchpot ", "");

  private static final Path INSTALLED = Program.LAUNCHER.getParent().getParent();

  @Test
  void theTarballRunsWhereverItIsUnpacked() {
    assertThat(
            sh(
                "mkdir 'a b'; tar -xf '"
                    + ROOT
                    + "'/target/watchpot-"
                    + VERSION
                    + ".tar.gz -C 'a b'; ln -s 'a b'/*/bin/watchpot link; ./link --version; ls 'a b'/*/*"))
        .startsWith("watchpot 1.")
        .contains("INSTALL.md", "watchpot.service", "service.md");
  }

  @Test
  @Slow
  void theWrapperBuildsOnlyWhenTheSourcesAreNewer() throws IOException {
    Files.writeString(
        w.resolve("mvn"),
        "#!/bin/sh\necho built; cp -R '" + ROOT + "/target/home' target/quick/\n");
    sh(
        "chmod +x mvn; mkdir -p 'a b'/src/{main,dist}; touch 'a b/pom.xml'; cp '"
            + ROOT
            + "/watchpot' 'a b'; ln -s 'a b/watchpot' link");
    String run = "PATH=$PWD:$PATH ./link --version 2>>errors; ";
    assertThat(sh(run + run + "touch 'a b/src/main/New.java'; " + run).lines())
        .hasSize(3)
        .allMatch(line -> line.startsWith("watchpot 1."));
    assertThat(sh("grep -cx built errors")).isEqualTo("2\n");
  }

  @Test
  void theOtherTarballNeedsNoJavaAndTrustsTheUsualCertificates() {
    unpackWithJava();
    assertThat(
            sh("JAVA_HOME=/none bin/watchpot watch --state-dir ../state --bored-after 10ms docs"))
        .contains("watching", "bored")
        .doesNotContain("WARN");
    assertThat(
            sh(
                "lib/runtime/bin/keytool -list -cacerts -storepass changeit | grep -c trustedCertEntry"))
        .matches("\\d{2,}\n");
  }

  @Test
  void theOtherTarballTrustsWhatTheSystemTrustsNowAndSendsMail() throws Exception {
    Smtp.writeCertificates(home);
    unpackWithJava();
    try (var smtp = new Smtp()) {
      Path config =
          config(
              "report-existing: true, bored-after: 10ms",
              "listeners:\n  x: {type: mail, give-up-after: 0s, to: a@x.org, server: '"
                  + smtp.start("tls", "me@example.org:p/+%25é@")
                  + "'}");
      String run = "bin/watchpot run -c " + config + " 2>&1 || true";
      // As on Red Hat, with a comment before each certificate.
      sh(
          "(echo '# é'; cat ../wrong.pem; printf -- '-----BEGIN CERTIFICATE-----\\nbad\\n# b\\n'; cat ../right.pem) >'a bundle'");

      assertThat(sh(run)).contains("is not trusted");
      sh("SSL_CERT_FILE='a bundle' " + run);

      assertThat(smtp.mails()).isNotEmpty();
    }
  }

  @Test
  void theOtherTarballHasKerberosForKafka() throws IOException {
    unpackWithJava();
    Manual.compile(
        """
        public class Probe {
          public static void main(String[] none) {
            System.out.print(java.security.Security.getProviders("SaslClientFactory.GSSAPI") != null);
          }
        }
        """,
        home);

    assertThat(sh("lib/runtime/bin/java -cp .. Probe")).isEqualTo("true");
  }

  private void unpackWithJava() {
    if (!Files.exists(Path.of(System.getProperty("java.home"), "jmods/java.base.jmod"))) {
      Shell.needsToRun("ls target/watchpot-*-linux-*.tar.gz", "a JDK with jmods");
    }
    sh(
        "tar -xf '"
            + ROOT
            + "'/target/watchpot-"
            + VERSION
            + "-linux-*.tar.gz --strip-components=1");
  }

  @Test
  void theOtherTarballHasNativeCodeOnlyForLinux() throws IOException {
    unpackWithJava();
    assertThat(nativeCode(w)).isEqualTo(nativeCode(INSTALLED));
  }

  /** The other tests run this very copy, which shows that enough is left. */
  @Test
  void theInstalledProgramHasNativeCodeOnlyForLinux() throws IOException {
    assertThat(nativeCode(INSTALLED))
        .allMatch(path -> path.matches("(?i).*linux.*\\.so"))
        .anyMatch(path -> path.contains("x86_64"))
        .anyMatch(path -> path.contains("aarch64"));
  }

  @ParameterizedTest
  @CsvSource({
    "dpkg-deb, dpkg-deb --fsys-tarfile '%s'/target/watchpot_%s_all.deb | tar -x",
    "rpm2archive, rpm2archive - <'%s'/target/watchpot-%s-*.rpm | tar -xz"
  })
  void aPackageHasTheNativeCodeOfTheInstalledProgram(String program, String unpack)
      throws IOException {
    Shell.needs(program);
    sh(unpack.formatted(ROOT, VERSION));
    assertThat(nativeCode(w.resolve("usr/share/watchpot"))).isEqualTo(nativeCode(INSTALLED));
  }

  @Test
  void thePlainTarballKeepsTheNativeCodeForOtherSystems() throws IOException {
    sh("tar -xf '" + ROOT + "'/target/watchpot-" + VERSION + ".tar.gz --strip-components=1");
    assertThat(nativeCode(w)).anyMatch(path -> path.contains("FreeBSD"));
  }

  /** Returns the entries of a program's jars that are libraries for any system. */
  private static List<String> nativeCode(Path program) throws IOException {
    List<String> found = new ArrayList<>();
    for (String name : Shell.sh(program, "find lib -name '*.jar' | sort").lines().toList()) {
      try (var jar = new JarFile(program.resolve(name).toFile())) {
        jar.stream()
            .map(JarEntry::getName)
            .filter(path -> path.matches(".*\\.(so|dll|dylib|jnilib|a)"))
            .forEach(found::add);
      }
    }
    return found;
  }

  @Test
  void theJarHasNoTraceOfTheTimeOfItsBuild() throws IOException {
    try (var jar = new JarFile("target/home/lib/watchpot.jar")) {
      assertThat(jar.stream().map(JarEntry::getTimeLocal).distinct())
          .containsExactly(LocalDateTime.parse("2026-01-01T00:00"));
    }
  }

  @Test
  void theRpmHasTheFilesOfTheDeb() {
    Shell.needs("rpm");
    Shell.needs("dpkg-deb");
    String rpm =
        sh(
            "rpm --dbpath \"$PWD\" -qlvp --noghost '"
                + ROOT
                + "'/target/watchpot-"
                + VERSION
                + "-*.rpm | awk '!/^d/ {print $1, $9}'");
    String deb =
        sh(
            "dpkg-deb -c '"
                + ROOT
                + "'/target/watchpot_"
                + VERSION
                + "_all.deb | awk '!/^d|changelog/ {print $1, $6}' | sed 's| \\./lib| /usr/lib|; s| \\.| |'");
    assertThat(rpm.lines().filter(line -> !line.startsWith("l")))
        .isNotEmpty()
        .containsExactlyInAnyOrderElementsOf(
            deb.lines().filter(line -> !line.startsWith("l")).toList());
  }

  @Test
  @Slow
  void lintianFindsNoError() {
    Shell.needs("lintian");
    assertThat(
            sh(
                "lintian --allow-root --fail-on error '"
                    + ROOT
                    + "'/target/watchpot_"
                    + VERSION
                    + "_all.deb"))
        .doesNotContain("E: ");
  }

  @Test
  void theManPageAndTheCompletionKnowTheFlags() {
    Shell.needs("man");
    assertThat(Shell.sh(ROOT, "man --warnings -l target/manuals/watchpot.1.gz 2>&1"))
        .contains("--bored-after TIME")
        .doesNotContain("warning:");
    String tab =
        "COMP_WORDS=(watchpot watch --bor); COMP_CWORD=2; COMP_LINE=${COMP_WORDS[*]}; _complete_watchpot || true; echo $COMPREPLY";
    assertThat(Shell.sh(ROOT, ". target/manuals/watchpot.bash; " + tab))
        .isEqualTo("--bored-after\n");
  }

  @ParameterizedTest
  @CsvSource({"watchpot, 30", "watchpot-who, 40"})
  void systemdAcceptsTheUnitAsSoundAndSafe(String unit, int threshold) {
    Shell.needs("systemd-analyze");
    sh(
        "sed 's|/usr/bin/watchpot|/bin/true|' '"
            + ROOT
            + "/systemd/"
            + unit
            + ".service' >unit.service");
    assertThat(sh("systemd-analyze verify --man=no ./unit.service 2>&1"))
        .doesNotContain("unit.service");
    assertThat(
            sh(
                "systemd-analyze security --offline=true --threshold="
                    + threshold
                    + " ./unit.service"))
        .contains("OK");
  }

  @Test
  void shellcheckAcceptsTheScripts() {
    Shell.needs("shellcheck");
    assertThat(
            Shell.sh(
                ROOT,
                "shellcheck watchpot .ci/run src/dist/{bin/*,lib/make-*} src/build/make-* src/dist/deb/control/p*; shellcheck -s sh src/dist/rpm/*"))
        .isEmpty();
  }
}
