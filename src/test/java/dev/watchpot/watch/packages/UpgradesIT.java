package dev.watchpot.watch.packages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The shipped program beside the real package managers. */
class UpgradesIT extends OnDisk {
  private static final String DPKG =
      """
    mkdir -p var/lib/dpkg/{info,updates}; touch var/lib/dpkg/status
    dpkg() { command dpkg --root=$PWD --log=/dev/null "$@"; }
    deb() {
      tree=../$1; mkdir -p $tree/{DEBIAN,d}; ln -s only$1 $tree/d/link
      for name in a conf only$1; do echo $name $1 >$tree/d/$name; done
      chmod 4755 $tree/d/only$1; echo /d/conf >$tree/DEBIAN/conffiles
      printf '%s\\n' 'Package: tools' "Version: $1" 'Architecture: all' 'Maintainer: t' 'Description: t' >$tree/DEBIAN/control
      dpkg-deb --build $tree; dpkg -i $tree.deb
    }
    """;

  private Program guard() throws IOException {
    return start(
        config(
            "packages: true, exclude: var, settle: 300ms",
            "package-root: w\nstate-dir: state\nlog: {format: json}\n"));
  }

  private static void awaitVerdict(Program run, String type, String name, String verdict) {
    assertThat(
            run.awaitLine(
                0,
                line -> line.contains("\"" + type + "\"") && line.contains("/d/" + name + "\""),
                TIMEOUT))
        .contains("\"verdict\":\"" + verdict + "\"");
  }

  @Test
  void dpkgUpgradesWhileItRunsAndPurgesWhileItIsDown() throws Exception {
    Shell.needsRoot();
    Shell.needs("dpkg-deb");
    sh(DPKG + "deb 1");
    Program first = guard();
    sh(DPKG + "deb 2");
    for (String name : List.of("a", "conf", "link")) {
      awaitVerdict(first, "modified", name, "matches");
    }
    awaitVerdict(first, "created", "only2", "matches");
    awaitVerdict(first, "deleted", "only1", "matches");
    first.stop("TERM");
    sh(DPKG + "dpkg --purge tools");
    Program second = guard();
    for (String name : List.of("a", "conf", "link", "only2")) {
      awaitVerdict(second, "deleted", name, "matches");
    }
  }

  @Test
  void rpmUpgrades() throws Exception {
    Shell.needsRoot();
    Shell.needs("rpmbuild");
    sh(RpmIT.install(1));
    Program run = guard();
    sh(RpmIT.install(2));
    awaitVerdict(run, "modified", "a", "matches");
    awaitVerdict(run, "deleted", "old", "matches");
  }

  @Test
  void aChangeWaitsWhileTheLockIsHeld() throws Exception {
    Shell.needsRoot();
    Shell.needs("dpkg-deb");
    sh(DPKG + "deb 1");
    Program run = guard();
    try (FileChannel lock =
        FileChannel.open(w.resolve("var/lib/dpkg/lock"), StandardOpenOption.WRITE)) {
      lock.lock();
      sh("echo evil >>d/a; sleep 0.5; touch d/conf");
      awaitVerdict(run, "modified", "conf", "matches");
      assertThat(run.lines()).noneMatch(line -> line.contains("/d/a\""));
    }
    awaitVerdict(run, "modified", "a", "differs");
  }
}
