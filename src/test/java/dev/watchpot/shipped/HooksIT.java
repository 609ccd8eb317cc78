package dev.watchpot.shipped;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The example hook, as a real apt-get runs it while it installs into a scratch root. */
class HooksIT extends OnDisk {
  private static final Path HOOKS = Path.of("config/examples/hooks");

  @BeforeEach
  void makeAPackageWhoseScriptWrites() throws IOException {
    Shell.needs("apt-get");
    Shell.needsRoot();
    Files.writeString(
        home.resolve("postinst"),
        "#!/bin/sh\ncd "
            + w
            + "; touch etc/ld.so.cache etc/job usr/lib/python3/__pycache__/a.pyc usr/lib/python3/b.pth\n");
    sh(
        """
        mkdir -p etc usr/lib/python3/__pycache__; cd ..
        mkdir -p p/DEBIAN root/etc/apt/{apt.conf.d,preferences.d} root/var/{log/apt,cache/apt,lib/apt/lists,lib/dpkg}
        touch root/var/lib/dpkg/status; install postinst p/DEBIAN
        printf 'Package: p\\nVersion: 1\\nArchitecture: all\\nMaintainer: m\\nDescription: d\\n' >p/DEBIAN/control
        dpkg-deb -b p p.deb
        """);
    Files.writeString(
        home.resolve("apt.conf"),
        """
        Dir "HOME/root";
        Dir::State::status "HOME/root/var/lib/dpkg/status";
        DPkg::Options { "--root=HOME/root"; "--log=HOME/dpkg.log"; "--force-script-chrootless"; };
        """
            .replace("HOME", home.toString()));
    Files.writeString(
        home.resolve("root/etc/apt/apt.conf.d/80watchpot"),
        Files.readString(HOOKS.resolve("apt.conf")).replace("/etc/watchpot", home.toString()));
  }

  @Test
  void cachesArePlannedAndNothingBesideThem() throws Exception {
    Program run = start(config("settle: 300ms", "state-dir: state"));
    installHook(realProgram(), 35);
    upgrade();
    assertThat(run.awaitLine("created " + w + "/etc/ld.so.cache")).contains("package scripts");
    assertThat(run.awaitLine("/a.pyc")).contains("package scripts");
    assertThat(run.awaitLine("/etc/job")).doesNotContain("package scripts");
    assertThat(run.awaitLine("/b.pth")).doesNotContain("package scripts");
    assertThat(Program.call("status", "--state-dir", home.resolve("state")).out())
        .startsWith("All is well.");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"no hook", "no program", "no Java", "Java hangs", "daemon down", "daemon frozen"})
  void theUpgradeGoesOn(String fault) throws Exception {
    if (fault.equals("daemon frozen")) {
      start(config("", "state-dir: state")).freeze();
    }
    if (!fault.equals("no hook")) {
      installHook(
          switch (fault) {
            case "no program" -> "no-such-program";
            case "no Java" -> "env JAVA_HOME=/nowhere " + realProgram();
            case "Java hangs" -> "sh -c 'trap \"\" TERM; sleep 600'";
            default -> realProgram();
          },
          2);
    }
    upgrade();
  }

  private String realProgram() {
    return Program.IN_SHELL + " expect --state-dir " + home.resolve("state");
  }

  private void installHook(String program, int seconds) throws IOException {
    Files.writeString(
        home.resolve("package-hook"),
        Files.readString(HOOKS.resolve("package-hook"))
            .replaceAll(" (?=/(etc|usr|var)/)", " " + w)
            .replace("35 watchpot expect", seconds + " " + program));
  }

  private void upgrade() {
    assertThat(sh("APT_CONFIG=../apt.conf apt-get install -y ../p.deb 2>&1"))
        .contains("Setting up p")
        .doesNotContain("watchpot", "Killed");
    assertThat(w.resolve("etc/job")).exists();
  }
}
