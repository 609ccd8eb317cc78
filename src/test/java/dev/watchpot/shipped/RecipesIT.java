package dev.watchpot.shipped;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.deliver.mail.Smtp;
import dev.watchpot.testing.Manual;
import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import dev.watchpot.testing.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The example configs, with their folders moved into the test's. Each test names the times that it
 * shortens. {@link UploadsIT} has the example for uploads.
 */
@Order(2)
class RecipesIT extends OnDisk {
  private static final String NO_DELAYS = "    at-most-every: 0s\n    settle: 0s\n";

  @Test
  void theMainConfigTellsOfEditsAndNotOfScratchFiles() throws Exception {
    sh("mkdir -p etc/.git; echo old | tee etc/{hosts,motd,adjtime,ld.so.cache}");
    Program run = start(write("c.yaml", moved(Files.readString(Path.of("config/watchpot.yaml")))));
    run.freeze();
    sh(
        """
        cd etc; echo new | tee .hosts.swp hosts~ passwd.lock .git/index adjtime ld.so.cache motd.dpkg-new
        sed -i s/old/new/ hosts; mv motd.dpkg-new motd
        """);
    run.signal("CONT");
    run.awaitLine("etc/motd");
    sh("touch etc/last");
    run.awaitLine("etc/last");
    assertThat(told(run.lines()))
        .containsExactlyInAnyOrder("modified etc/hosts", "modified etc/motd", "created etc/last");
  }

  @Test
  void theAuditMailsANewUserAndAKeyButNoPackageAndNoPasswordHash() throws Exception {
    audit(NO_DELAYS);
  }

  @Test
  @Slow
  void soItDoesWithTheDelaysOfTheRecipe() throws Exception {
    audit("");
  }

  private void audit(String listenerKeys) throws Exception {
    Shell.needsRoot();
    Shell.needs("useradd");
    Shell.needs("dpkg-deb");
    sh(
        """
        mkdir -p etc usr/bin root/.ssh home var/spool/cron/crontabs var/lib/dpkg ../deb/{DEBIAN,usr/bin}
        touch etc/{passwd,group,shadow,gshadow} var/lib/dpkg/status; chmod 600 etc/*shadow
        cd ../deb; echo tool >usr/bin/tool; md5sum usr/bin/tool >DEBIAN/md5sums
        printf '%s\\n' 'Package: tool' 'Version: 1' 'Architecture: all' 'Maintainer: x' 'Description: x' >DEBIAN/control
        dpkg-deb -b . ../tool.deb
        """);
    try (var smtp = new Smtp()) {

      write(
          "c.d/mail.yaml",
          mailListener("urgent", smtp).replace("    only:", listenerKeys + "    only:"));

      Program run = start(write("c.yaml", "package-root: w\n" + moved(example("audit"))));
      for (String watch : List.of("audit", "audit-keys-and-jobs", "audit-programs")) {
        run.awaitLine("[" + watch + "] watching");
      }
      sh("dpkg --root=$PWD --log=/dev/null -i ../tool.deb");
      run.awaitLine("usr/bin/tool");
      sh(
          """
          useradd --prefix $PWD -l -p SECRETHASH guest; touch etc/.passwd.swp etc/passwd~
          mkdir -p home/guest/.ssh; install -m 4755 /dev/null usr/bin/extra; umask 077
          echo ssh-ed25519 AAAA >home/guest/.ssh/authorized_keys
          cd var/spool/cron/crontabs; echo '@daily job' >tmp.Xa1; mv tmp.Xa1 guest
          """);
      awaitMail(
          smtp,
          "passwd",
          "shadow",
          "authorized_keys",
          "crontabs/guest",
          "extra",
          "setuid",
          "Needs a look",
          "+guest:x:",
          "+@daily job");
      assertThat(smtp.mails().toString()).doesNotContain("bin/tool", "SECRETHASH");
      assertThat(String.join("\n", run.lines()))
          .contains("+guest:x:", "+ssh-ed25519 AAAA", "+@daily job")
          .doesNotContain("WARN", "SECRETHASH", "passwd-", "passwd~", ".swp", ".lock", "tmp.Xa1");
    }
  }

  /** The 26 hours are 3 seconds, the interval is 100 ms, and mails do not wait. */
  @Test
  void theBackupAlarmIsMailedThoughFailedBackupsKeepTheFolderBusy() throws Exception {
    Shell.needs("logger");
    sh("mkdir -p srv/backups; truncate -s 2M srv/backups/{old,older}.dump");
    try (var smtp = new Smtp()) {
      write("c.d/mail.yaml", mailListener("backup-mail", smtp) + NO_DELAYS);
      String recipe = moved(example("silence")).replace(": 26h", ": 3s").replace(": 1m", ": 100ms");
      Program run = start(write("c.yaml", recipe));
      String failedBackup = "cd srv/backups; echo error >>new.dump; truncate -s +2M new.dump.tmp";
      await().until(() -> sh(failedBackup).isEmpty() && !smtp.mails().isEmpty());
      awaitMail(smtp, "bored");
      sh("cd srv/backups; rm older.dump; chmod 600 old.dump");
      run.awaitLine("older.dump");
      run.awaitLine("attributes");
      assertThat(run.lines()).noneMatch(line -> line.contains("awake"));
      sh("cd srv/backups; mv new.dump.tmp new.dump");
      awaitMail(smtp, "awake");
      assertThat(smtp.mails().toString()).doesNotContain("older.dump");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a.conf", "z.conf"})
  void rootKeepsItsCapabilitiesBeforeAndAfterTheDropInForUploads(String name) throws IOException {
    Shell.needs("systemd-analyze");
    String unit = Files.readString(Path.of("systemd/watchpot.service"));
    write("watchpot.service", unit.replace("/usr/bin/watchpot", "/bin/true"));
    write("watchpot.service.d/" + name, Files.readString(Path.of("config/examples/root.conf")));
    Files.copy(
        Path.of("config/examples/uploads.conf"), home.resolve("watchpot.service.d/uploads.conf"));
    assertThat(
            sh(
                "SYSTEMD_LOG_LEVEL=debug systemd-analyze --man=no verify ../watchpot.service 2>&1"
                    + " | grep CapabilityBoundingSet:"))
        .contains("cap_chown", "cap_kill", "cap_setuid", "cap_lease", "cap_dac_read_search");
  }

  /** The hour is 2 seconds, and the interval is 100 ms. */
  @Test
  void aLogThatStopsRingsTheAlarmAndARotationDoesNotEndIt() throws Exception {
    sh("seq 100 >app.log");
    Program run = start(write("c.yaml", logs().replace(": 1h", ": 2s")));
    run.awaitLine("bored:");
    sh("mv app.log app.log.1; touch app.log; echo old >>app.log.1; touch next.log");
    run.awaitLine("next.log");
    assertThat(run.lines()).noneMatch(line -> line.contains("awake"));
    sh("seq 9 >>app.log");
    run.awaitLine("awake");
  }

  /** The interval is 100 ms. */
  @ParameterizedTest
  @ValueSource(strings = {"create", "copytruncate", "create\ncompress"})
  void aRotationIsOneLineAndGrowthIsNone(String how) throws Exception {
    Shell.needs("logrotate");
    sh("seq 100 >app.log");
    Files.writeString(home.resolve("rotate"), w + "/app.log {\nrotate 2\n" + how + "\n}\n");
    Program run = start(write("c.yaml", logs()));
    sh("seq 9 >>app.log; sleep 0.3; chmod 644 ../rotate");
    run.freeze();
    sh("logrotate -f -s ../status ../rotate");
    run.signal("CONT");
    run.awaitLine("modified");
    sh("seq 9 >>app.log; sleep 0.3; chmod 600 app.log");
    run.awaitLine("attributes");
    assertThat(told(run.lines())).containsExactly("modified app.log", "attributes app.log");
  }

  @Test
  void aReplacedFileNamesItsSourceAndASetuidFileStandsOut() throws Exception {
    sh("echo new >log; echo older >log.1");
    Program run = start(config("", ""));
    run.freeze();
    sh("mv log log.1; touch log; install -m 4757 /dev/null tool");
    run.signal("CONT");
    assertThat(run.awaitLine("log.1")).contains("replaced by " + w + "/log");
    assertThat(run.awaitLine("tool")).contains("setuid", "writable by all");
  }

  @Test
  @Slow
  void aDeployThatWritesForEightSecondsIsOneReload() throws Exception {
    String recipe = fromManual("reload nginx");
    Program run =
        start(
            Files.writeString(
                home.resolve("c.yaml"),
                recipe
                    .replace("/etc/nginx", w.toString())
                    .replace(
                        "nginx -t && systemctl reload nginx",
                        "echo reloaded for $WATCHPOT_COUNT")));
    sh("for n in $(seq 20); do echo listen >site$n; sleep 0.4; done");
    assertThat(run.awaitLine("reloaded for")).endsWith("reloaded for 20");
    run.stop("TERM");
    assertThat(run.lines()).filteredOn(line -> line.contains("reloaded for")).hasSize(1);
  }

  private static String example(String name) throws IOException {
    return Files.readString(Path.of("config/examples", name + ".yaml"));
  }

  private static String fromManual(String words) throws IOException {
    return Manual.examples(Path.of("docs/recipes.md"), "yaml").stream()
        .filter(text -> text.contains(words))
        .findFirst()
        .orElseThrow();
  }

  private static String mailListener(String name, Smtp smtp) throws Exception {
    return fromManual(name).replace("smtp://localhost:25", smtp.start("plain", ""));
  }

  private static void awaitMail(Smtp smtp, String... words) {
    // With its delays, a second mail waits for a minute.
    await()
        .atMost(TIMEOUT.multipliedBy(2))
        .untilAsserted(() -> assertThat(smtp.mails().toString()).contains(words));
  }

  private String logs() throws IOException {
    return example("logs").replace("/var/log/app", w.toString()).replace(": 5s", ": 100ms");
  }

  /** Puts {@code w} before each absolute path. */
  private String moved(String config) {
    return config.replaceAll("(?<=[ \\[\"])/(?=[\\w{])", w + "/");
  }

  private Path write(String name, String text) throws IOException {
    Path file = home.resolve(name);
    Files.createDirectories(file.getParent());
    return Files.writeString(file, text);
  }

  @Test
  void aRunFromAUsersCrontabMailsTheBackupAlarm() throws Exception {
    sh("mkdir backups");
    try (var smtp = new Smtp()) {
      Path config =
          write(
              "u.yaml",
              mailListener("my-backups", smtp).replace("~/", w + "/").replace(": 26h", ": 10ms"));
      for (int run = 0; run < 3; run++) {
        assertThat(Program.call("run", "--once", "-c", config).status()).isZero();
      }
      assertThat(smtp.mails()).singleElement().asString().contains("my-backups");
    }
  }

  @Test
  void anUpdateOfAKubernetesVolumeIsOneEvent() throws Exception {
    sh(
        "mkdir ..1 ..2; echo same | tee ..{1,2}/b; echo 1 >..1/a; echo 2 >..2/a; ln -s ..1 ..data; ln -s ..data/{a,b} .");
    start(config("exclude: '.*'", "")).awaitLine("is a Kubernetes volume");
    Program run = start(write("k.yaml", fromManual("..*").replace("/config", w.toString())));
    sh("ln -s ..2 ..data_tmp; mv -T ..data_tmp ..data; rm -r ..1");
    run.awaitLine("modified");
    sh("touch last");
    run.awaitLine("last");
    assertThat(told(run.lines())).containsExactly("modified a", "created last");
    assertThat(run.lines()).noneMatch(line -> line.contains("WARN"));
  }
}
