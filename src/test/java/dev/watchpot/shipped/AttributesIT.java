package dev.watchpot.shipped;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.base.linux.Linux;
import dev.watchpot.base.linux.Xattrs;
import dev.watchpot.format.Capabilities;
import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import dev.watchpot.watch.snapshot.ExtendedAttributes;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AttributesIT extends OnDisk {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "setcap cap_net_raw=ep f | f (capabilities none -> cap_net_raw=ep)",
        "setfacl -m u:nobody:r f | f (acl +user::rw- +user:nobody:r--",
        "setfacl -d -m g:adm:rx d | +default:group:adm:r-x",
        "chattr +a f | f (flags +append-only)",
        "setfattr -n user.note -v PRIVATE d | d (xattrs +user.note)",
        "chown nobody f | f (owner root -> nobody)"
      })
  void aChangeOfAnyAttributeIsOneEvent(String command, String line) throws Exception {
    Shell.needs(command.split(" ")[0]);
    mount("mkfs.ext4 -q -I 256 disk 8M; mount disk w");
    sh("echo text >f; mkdir d");
    Program run = start(config("compare: content, bored-after: 5s", ""));
    sh(command);
    assertThat(run.exitStatus()).isZero();
    assertThat(told(run.lines())).singleElement().asString().startsWith("attributes");
    assertThat(run.awaitLine("attributes")).contains(line).doesNotContain("PRIVATE");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"cap_chown,cap_kill=p", "cap_setuid=ei cap_bpf=ep", "=ep", "=p cap_kill-p"})
  void capabilitiesReadAsGetcapPrintsThem(String capabilities) throws Exception {
    Shell.needsRoot();
    Shell.needs("setcap");
    String printed = sh("touch f; setcap '" + capabilities + "' f; getcap f");
    assertThat(Linux.obstacle()).isEmpty();
    byte[] raw = Xattrs.read(w + "/f").orElseThrow().get(ExtendedAttributes.CAPABILITIES);
    assertThat("f " + Capabilities.text(raw)).isEqualTo(printed.strip());
  }

  @Test
  void aNamedFileOfTheKernelIsReadAtEachSweep() throws Exception {
    start(Program.command("watch", "--compare", "content", "--interval", "50ms", "/proc/uptime"))
        .awaitLine("modified /proc/uptime");
  }

  @Test
  void readingMovesNoAtime() throws Exception {
    sh("mkdir d; echo a >d/f; touch -a -d 2001-01-01 d d/f");
    start(config("compare: content", ""));
    assertThat(sh("stat -c %x d d/f").lines()).allMatch(time -> time.startsWith("2001"));
  }

  @Test
  void aDeniedStatxFallsBackWithOneWarning() throws Exception {
    Shell.needsToRun("strace -o /dev/null true", "strace, and the right to trace");
    ProcessBuilder command =
        Program.command("run", "-c", config("compare: content, bored-after: 5s", ""));
    command
        .command()
        .addAll(
            0,
            List.of(
                "strace",
                "-fo/dev/null",
                "--seccomp-bpf",
                "-etrace=statx",
                "-einject=statx:error=ENOSYS"));
    Program run = start(command);
    sh("touch f");
    assertThat(run.exitStatus()).isZero();
    assertThat(run.lines()).filteredOn(line -> line.contains("statx is not available")).hasSize(1);
    assertThat(told(run.lines())).containsExactly("created f");
  }

  @Test
  void linksThatGoTakeTheirInotifyWatchesWithThem() throws Exception {
    sh("mkdir ../files; touch ../files/{1..50}");
    Program run = start(config("instant: true, follow-symlinks: true", ""));
    String count = "cat /proc/" + run.pid() + "/fdinfo/* 2>/dev/null | grep -c ^inotify";
    String before = sh(count);
    sh("ln -s ../files/* .");
    await().until(() -> told(run.lines()).size() == 50);
    assertThat(sh(count)).isNotEqualTo(before);
    sh("rm *");
    await().until(() -> sh(count).equals(before));
  }
}
