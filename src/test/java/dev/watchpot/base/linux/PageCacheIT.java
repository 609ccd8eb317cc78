package dev.watchpot.base.linux;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Reading leaves the page cache as it was. Each file system offers other means for that. */
class PageCacheIT extends OnDisk {
  private static final String EXT4 =
      "mkfs.ext4 -q -b 4096 disk 128M; mount disk w; rmdir w/lost+found";
  private static final String BTRFS = "truncate -s 256M disk; mkfs.btrfs -q disk; mount disk w";
  private static final String FUSE = "mkdir real; bindfs -o kernel_cache real w";
  private static final String OVERLAY =
      "mkdir low up work; mount -t overlay -o lowerdir=low,upperdir=up,workdir=work none w";
  private static final String TMPFS = "mount -t tmpfs none w";
  private static final int MAX_RUNS = 4;

  @ParameterizedTest
  @ValueSource(strings = {EXT4, BTRFS, FUSE, OVERLAY})
  void hashingLeavesTheCacheAsItWas(String script) {
    mount(script);
    assertCacheIsLeftBy(hashing());
  }

  @Test
  void soItDoesForAUserWhoOwnsNoFile() {
    Shell.needs("setpriv");
    mount(EXT4);
    Shell.sh(home, "install -d -o nobody state");
    ProcessBuilder command = hashing();
    String likeTheService =
        "setpriv --reuid=nobody --inh-caps=+dac_read_search --ambient-caps=+dac_read_search";
    command.command().addAll(0, List.of(likeTheService.split(" ")));
    assertCacheIsLeftBy(command);
  }

  @ParameterizedTest
  @ValueSource(strings = {EXT4, BTRFS, FUSE, OVERLAY, TMPFS})
  void theBytesAreRightWhateverIsCachedOrNotYetWritten(String script) throws IOException {
    mount(script);
    assertThat(Linux.obstacle()).isEmpty();
    var random = new Random(1);
    for (int size : List.of(0, 1, 4_096, 40_001, 2 << 20, (5 << 20) + 7)) {
      byte[] bytes = new byte[size];
      random.nextBytes(bytes);
      Files.write(w.resolve("f"), bytes);
      for (int step : List.of(1_000, 32 << 10, 100_001)) {
        int changed = size == 0 ? 0 : random.nextInt(size);
        sh("sync f; dd if=f iflag=nocache count=0");
        if (size > 0) {
          bytes[changed] = (byte) step;
          sh("printf '\\x%x' | dd of=f bs=1 seek=%d conv=notrunc".formatted(step & 255, changed));
        }
        int start = random.nextInt(size / 2 + 1);
        assertThat(Arrays.mismatch(read(start, step), Arrays.copyOfRange(bytes, start, size)))
            .as("the first wrong byte of %d, from %d in steps of %d", size, start, step)
            .isEqualTo(-1);
      }
    }
  }

  private byte[] read(int start, int step) throws IOException {
    var all = new ByteArrayOutputStream();
    try (Descriptor file = Descriptor.of(w + "/f");
        InputStream in = file.read()) {
      in.skipNBytes(start);
      byte[] buffer = new byte[step];
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        all.write(buffer, 0, count);
      }
    }
    return all.toByteArray();
  }

  private ProcessBuilder hashing() {
    return Program.command(
        "watch", "--once", "--compare", "content", "--state-dir", home.resolve("state"), w);
  }

  /**
   * Some hosts drop a few cached pages at random, and count them nowhere. So a large file may lose
   * a twentieth. A small one may lose its only page, so a file must lose pages in every run to fail
   * the test.
   */
  private void assertCacheIsLeftBy(ProcessBuilder command) {
    Shell.needs("fincore");
    Set<String> losingInEveryRun = filesThatLosePages(command);
    for (int runs = 1; runs < MAX_RUNS && !losingInEveryRun.isEmpty(); runs++) {
      losingInEveryRun.retainAll(filesThatLosePages(command));
    }
    assertThat(losingInEveryRun).isEmpty();
  }

  /** Runs the command on new files, of which none may gain pages in the cache. */
  private Set<String> filesThatLosePages(ProcessBuilder command) {
    sh(
        """
        rm -rf ../state/*
        for kind in cold warm part; do
          for size in 3000 512K 17M; do head -c $size /dev/urandom >$kind-$size; done
        done
        sync -f .
        for file in *; do sync $file; dd if=$file iflag=nocache count=0; done
        cat warm-* >/dev/null
        head -c 20K part-512K >/dev/null
        head -c 1M part-17M >/dev/null
        dd if=part-17M of=/dev/null bs=4K skip=3000 count=1
        head -c 300K /dev/urandom >dirty
        sleep 0.5
        """);
    List<Long> sizes = numbers("stat -c %s *");
    long reclaimedBefore = bytesReclaimed();
    List<Long> before = numbers("fincore -bno RES *");
    assertThat(numbers("fincore -bno RES cold-*")).containsOnly(0L);
    assertThat(numbers("fincore -bno RES part-17M").get(0)).isBetween(1L << 20, 16L << 20);

    Shell.Result result = Shell.call(command);

    assertThat(result.status()).as(result.err()).isZero();
    List<Long> after = numbers("fincore -bno RES *");
    long reclaimed = bytesReclaimed() - reclaimedBefore;
    List<String> names = sh("ls").lines().toList();
    Set<String> losing = new HashSet<>();
    for (int i = 0; i < names.size(); i++) {
      long slack = sizes.get(i) / 20;
      assertThat(after.get(i)).as(names.get(i)).isLessThanOrEqualTo(before.get(i) + slack);
      if (after.get(i) < before.get(i) - reclaimed - slack) {
        losing.add(names.get(i));
      }
    }
    return losing;
  }

  /** Some hosts shrink the cache even while memory is free. That loss is not the program's. */
  private long bytesReclaimed() {
    String pages = "awk '/^pgsteal_file/ { n = $2 } END { print n + 0 }' /proc/vmstat";
    return numbers(pages).get(0) * numbers("getconf PAGESIZE").get(0);
  }

  private List<Long> numbers(String script) {
    return sh(script).lines().map(line -> Long.valueOf(line.strip())).toList();
  }
}
