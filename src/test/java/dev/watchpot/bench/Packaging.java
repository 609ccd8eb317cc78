package dev.watchpot.bench;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.Program;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.HexFormat;

/** What {@code packages} costs, with 3,000 packages that list 500,000 files. */
record Packaging(Path work) {
  private static final int PACKAGES = 3_000;
  private static final int FILES_EACH = 167;

  /** Only these packages' 10,020 files are on disk, and are upgraded. */
  private static final int UPGRADED = 60;

  /** Takes a scratch folder. */
  public static void main(String[] args) throws Exception {
    new Packaging(Path.of(args[0]).toAbsolutePath()).run();
  }

  void run() throws Exception {
    Files.createDirectories(work.resolve("root/var/lib/dpkg/info"));
    install(PACKAGES, 1);
    measure(false, 2);
    measure(true, 3);
  }

  private void measure(boolean packages, int version) throws Exception {
    String config =
        "{state-dir: state%s, package-root: root, watches: {w: {paths: root/usr, packages: %s}}}";
    String with = packages ? "With packages, " : "Without packages, ";
    try (var run =
        new Program(
            Program.command(
                "run",
                "-c",
                Files.writeString(work.resolve("c.yaml"), config.formatted(version, packages))))) {
      run.awaitLine("watching");
      Thread.sleep(8_000);
      Usage before = Usage.of(run.pid());
      Thread.sleep(10_000);
      Usage idle = Usage.of(run.pid());
      Benchmark.report(with + "resident", idle.megabytes(), "MB");
      Benchmark.report(with + "idle", (idle.cpuMillis() - before.cpuMillis()) / 100, "% of a core");
      // All verdicts are still to be given when the upgrade ends.
      run.freeze();
      install(UPGRADED, version);
      int last = run.lineCount() + UPGRADED * FILES_EACH - 1;
      long began = System.nanoTime();
      run.signal("CONT");
      run.awaitLine(last, line -> true, Benchmark.TIMEOUT);
      Benchmark.report(with + "10,000 changes", Benchmark.millisSince(began), "ms");
      assertThat(run.lines().stream().filter(line -> line.contains("matches")).count())
          .isEqualTo(packages ? UPGRADED * FILES_EACH : 0);
      Thread.sleep(2_000);
      Benchmark.report(with + "resident after that", Usage.of(run.pid()).megabytes(), "MB");
    }
  }

  private void install(int count, int version) throws Exception {
    Path root = work.resolve("root");
    byte[] content = Integer.toString(version).repeat(8_000).getBytes(StandardCharsets.UTF_8);
    String md5 = HexFormat.of().formatHex(MessageDigest.getInstance("MD5").digest(content));
    var status = new StringBuilder();
    for (int n = 0; n < PACKAGES; n++) {
      status.append(
          "Package: p%d\nStatus: install ok installed\nVersion: %d\nDescription: test\n%s\n"
              .formatted(
                  n,
                  n < count ? version : 1,
                  " Some words on what this package is good for.\n".repeat(20)));
    }
    for (int n = 0; n < count; n++) {
      String folder = "usr/share/some-package-" + n;
      var list = new StringBuilder("/usr\n/usr/share\n/" + folder + "\n");
      var sums = new StringBuilder();
      for (int i = 0; i < FILES_EACH; i++) {
        String file = folder + "/one-of-its-files-" + i;
        list.append('/').append(file).append('\n');
        sums.append(md5).append("  ").append(file).append('\n');
        if (n < UPGRADED) {
          Files.createDirectories(root.resolve(folder));
          Files.write(root.resolve(file), content);
        }
      }
      Files.writeString(root.resolve("var/lib/dpkg/info/p" + n + ".list"), list);
      Files.writeString(root.resolve("var/lib/dpkg/info/p" + n + ".md5sums"), sums);
    }
    Files.writeString(root.resolve("var/lib/dpkg/status"), status);
  }
}
