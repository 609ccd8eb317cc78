package dev.watchpot.shipped;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

class MountsIT extends OnDisk {
  @Test
  void anUnmountedDiskIsNoDeletionEvenAcrossARestart() throws Exception {
    mountDisk(256);
    sh("touch kept edited");
    Path config = config("bored-after: 5s", "state-dir: state");
    Program first = start(config);
    unmount(w);
    assertThat(first.awaitLine("unreadable")).contains("watchpot forget w " + w);
    first.stop("TERM");
    Program second = start(config);
    second.awaitLine("unreadable");
    Shell.sh(home, "mkdir aside; mount disk aside; echo >aside/edited; umount aside; mount disk w");
    assertThat(second.exitStatus()).isZero();
    assertThat(told(first.lines())).containsExactly("unreadable .");
    assertThat(told(second.lines()))
        .containsExactly("unreadable .", "readable .", "modified edited");
  }

  @Test
  void aSecondWriteInOneWholeSecondIsFollowedByAnEvent() throws Exception {
    mountDisk(128);
    sh("echo 0 >f");
    Program run =
        start(config("bored-after: 5s", "listeners: {x: {type: exec, command: [cat, '{path}']}}"));
    sh("until date +%N | grep -q ^0; do :; done; echo 1 1<>f; sleep 0.5; echo 2 1<>f");
    assertThat(run.exitStatus()).isZero();
    assertThat(run.lines())
        .filteredOn(line -> line.contains("cat: "))
        .last()
        .asString()
        .endsWith("cat: 2");
  }

  @Test
  void aWriteBehindAnAttributeCacheIsSeen() throws Exception {
    mount(
        "mkdir server; echo a >server/f; bindfs -o attr_timeout=3600,entry_timeout=3600 server w");
    Program run = start(config("", ""));
    sh("echo b >>../server/f");
    assertThat(run.awaitLine("modified")).endsWith("(size 2 -> 4)");
  }

  @Test
  void aHungShareHoldsUpNeitherAnotherWatchNorTheEnd() throws Exception {
    Shell.needs("bindfs");
    mount("mkdir server local; touch server/f");
    Program server = launch(new ProcessBuilder("bindfs", "-f", home + "/server", w.toString()));
    await().until(() -> Files.exists(w.resolve("f")));
    Program run = start(config("stall-after: 500ms", "  local: {paths: local}"));
    run.awaitLine("[w] watching");
    run.awaitLine("[local] watching");
    // Between two calls: one that the server has taken would hold the exit in the kernel.
    run.freeze();
    server.freeze();
    run.signal("CONT");
    assertThat(run.awaitLine("unreadable")).contains("no answer for 500ms");
    Files.createFile(home.resolve("local/f"));
    run.awaitLine("[local] created");
    assertThat(run.stop("TERM")).isEqualTo(143);
    start(
            config(
                "exclude: x",
                "  local: {paths: local}\nlisteners: {x: {type: backup, dir: w/vault}}"))
        .awaitLine("[local] watching");
  }

  @Test
  void lostPermissionIsNoDeletionAndDoesNotKeepItAwake() throws Exception {
    sh("mkdir d closed; touch d/kept d/edited; chmod 0 closed");
    ProcessBuilder command = Program.command("run", "-c", config("bored-after: 5s", ""));
    if (Shell.isRoot()) {
      Shell.needs("setpriv");
      command
          .command()
          .addAll(0, List.of("setpriv", "--bounding-set=-dac_override,-dac_read_search"));
    }
    Program run = start(command);
    try (OutputStream edited = Files.newOutputStream(w.resolve("d/edited"), APPEND)) {
      sh("chmod 0 d");
      run.awaitLine("unreadable " + w + "/d");
      edited.write('a');
    }
    sh("chmod 755 d");
    assertThat(run.exitStatus()).isZero();
    assertThat(told(run.lines()))
        .containsExactlyInAnyOrder(
            "unreadable closed",
            "unreadable d",
            "attributes d",
            "readable d",
            "attributes d",
            "modified d/edited");
    run.awaitLine("1 path could not be read");
  }

  @Test
  void itStartsWithANoexecTempFolderAndLeavesNoLitter() throws Exception {
    mount("mount -t tmpfs -o noexec tmpfs w");
    ProcessBuilder command =
        Program.command("watch", "--state-dir", home.resolve("state"), home.resolve("state/none"));
    command.environment().put("WATCHPOT_JAVA_OPTS", "-Djava.io.tmpdir=" + w);
    Program run = start(command);
    run.stop("KILL");
    assertThat(run.lines()).noneMatch(line -> line.contains("statx"));
    assertThat(w).isEmptyDirectory();
    Shell.Result history =
        Shell.call(
            command.command(
                Program.command("history", "--state-dir", home.resolve("state")).command()));
    assertThat(history.out()).hasLineCount(1).contains("watching");
  }

  @Test
  void theUpperOfTwoMountsIsAwaitedAndATmpfsIsNot() throws Exception {
    mountDisk(256);
    mount("mkfs.ext4 -q upper 8M; mount upper w; touch w/f");
    Program run = start(config("", ""));
    unmount(w);
    run.awaitLine("unreadable");
    Shell.sh(home, "mount upper w; mkdir w/t; mount -t tmpfs none w/t; touch w/t/gone");
    run.awaitLine("created " + w + "/t/gone");
    unmount(w.resolve("t"));
    sh("touch t/beneath");
    run.awaitLine("created " + w + "/t/beneath");
    assertThat(told(run.lines())).doesNotContain("deleted f", "unreadable t");
  }

  @Test
  void oneFileSystemStaysOutOfOthers() throws Exception {
    mount("mount -t tmpfs none w; mkdir w/other; mount -t tmpfs none w/other");
    Program run = start(config("one-file-system: true", ""));
    sh("touch other/f here");
    run.awaitLine("created");
    assertThat(told(run.lines())).containsExactly("created here");
  }

  @Test
  void aNewSnapshotOfBtrfsIsNoMoveOfAnOldOne() throws Exception {
    Shell.needs("btrfs");
    mount("truncate -s 128M disk; mkfs.btrfs -q disk; mount disk w");
    sh("btrfs subvolume create data; touch data/f; btrfs subvolume snapshot data mon");
    Program run = start(config("", ""));
    run.freeze();
    sh("btrfs subvolume snapshot data tue; btrfs subvolume delete mon");
    run.signal("CONT");
    await().until(() -> told(run.lines()).size() >= 4);
    assertThat(told(run.lines()))
        .containsExactlyInAnyOrder("created tue", "created tue/f", "deleted mon/f", "deleted mon");
  }

  @Test
  void theCopyUpOfAnOverlayIsNoReplacement() throws Exception {
    mount(
        "mkdir lower upper work; touch lower/f; mount -t overlay -o lowerdir=lower,upperdir=upper,workdir=work none w");
    Program run = start(config("", ""));
    sh("chmod 600 f");
    assertThat(run.awaitLine(w + "/f")).contains("attributes");
  }

  @Test
  void aMoveIsSeenUnderEachNameOfItsFolder() throws Exception {
    sh("mkdir -p usr/bin; ln -s usr/bin bin; touch bin/a");
    Program run =
        start(
            Program.command("watch", "--interval", "50ms", w.resolve("bin"), w.resolve("usr/bin")));
    run.freeze();
    sh("mv bin/a bin/b");
    run.signal("CONT");
    await().until(() -> told(run.lines()).size() >= 2);
    assertThat(told(run.lines()))
        .containsExactly("moved bin/a -> bin/b", "moved usr/bin/a -> usr/bin/b");
  }

  private static void unmount(Path point) {
    await().until(() -> Shell.call(new ProcessBuilder("umount", point.toString())).status() == 0);
  }

  private void mountDisk(int inodeSize) {
    mount("mkfs.ext4 -q -I " + inodeSize + " disk 8M; mount disk w");
  }
}
