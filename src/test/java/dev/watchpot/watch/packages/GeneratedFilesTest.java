package dev.watchpot.watch.packages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.Shell;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each case is one run, in which the package tools is upgraded and the package other is not. */
class GeneratedFilesTest extends Checks {
  private static final String TOOLS =
      "usr/bin/tool usr/lib/m.py usr/lib/systemd/system/t.service etc/conf usr/share/ca-certificates/a.crt";
  private static final String HELPERS =
      DpkgTest.PACK
          + """
      cert() { printf -- '-----BEGIN CERTIFICATE-----\\n%s\\n-----END CERTIFICATE-----\\n' $1; }
      alternative() { ln -sf $1 etc/alternatives/pager; printf '%s\\n' /usr/bin/pager $2 >$db/alternatives/pager; }
      """;

  @BeforeEach
  void install() throws Exception {
    Shell.needsRoot();
    sh(
        HELPERS
            + """
        mkdir -p $db/{info,updates,alternatives} var/lib/ucf usr/{bin,lib/{__pycache__,systemd/system},share/ca-certificates}
        mkdir -p etc/{alternatives,systemd/system,ssl/certs,cron.d,ssh}; ln -s usr/lib lib; echo crontab:x:77: >etc/group
        for file in TOOLS usr/bin/other usr/lib/systemd/system/o.service; do echo $file >$file; done
        cert AAAA >usr/share/ca-certificates/a.crt
        pack tools 1 TOOLS; pack other 1 usr/bin/other usr/lib/systemd/system/o.service
        """
                .replace("TOOLS", TOOLS));
    begin();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      echo >usr/lib/__pycache__/m.cpython-311.pyc                        | python-caches
      echo >usr/lib/__pycache__/stray.cpython-311.pyc                    | named
      install /dev/null usr/lib/__pycache__/m.cpython-311.pyc            | named
      install -m 644 -o 1 /dev/null usr/lib/__pycache__/m.cpython-311.pyc | named
      alternative /usr/bin/tool /usr/bin/tool                            | alternatives
      alternative /usr/bin/other /usr/bin/other                          | alternatives
      alternative /usr/bin/other /usr/bin/tool                           | named
      echo >var/evil; alternative /var/evil /var/evil                    | named
      ln -s /lib/systemd/system/t.service etc/systemd/system/t.service   | service-links
      ln -s /lib/systemd/system/o.service etc/systemd/system/o.service   | named
      ln -s /var/evil.service etc/systemd/system/t.service               | named
      ln -s /usr/bin/tool etc/systemd/system/new.service                 | named
      ln -s /lib/systemd/system/t.service etc/systemd/system/o.service   | named
      mv etc/group etc/ld.so.cache                                       | named
      mkdir boot; echo >boot/initrd.img-6.1                              | named
      ln -s /dev/null etc/systemd/system/t.service                       | named
      ln -s /usr/bin/tool etc/cron.d/job                                 | named
      ln -s /usr/share/ca-certificates/a.crt etc/ssl/certs/a.pem         | certificates
      ln -s /usr/bin/other etc/ssl/certs/a.pem                           | named
      cert AAAA >etc/ssl/certs/ca-certificates.crt                       | certificates
      (cert AAAA; cert BBBB) >etc/ssl/certs/ca-certificates.crt          | named
      echo >etc/conf.dpkg-old                                            | spare-copies
      echo >etc/stray.dpkg-old                                           | named
      echo x >etc/ssh/sshd_config; echo 401b30e3b8b5d629635a5c613cdb7919 /etc/ssh/sshd_config >var/lib/ucf/hashfile | default-settings
      echo y >etc/ssh/sshd_config; echo 401b30e3b8b5d629635a5c613cdb7919 /etc/ssh/sshd_config >var/lib/ucf/hashfile | named
      echo x >etc/passwd; echo 401b30e3b8b5d629635a5c613cdb7919 /etc/passwd >var/lib/ucf/hashfile | named
      echo >etc/ld.so.cache                                              | caches
      echo >etc/ld.so.preload                                            | named
      """)
  void whatAScriptMakesIsCountedOnlyIfItsCheckPasses(String script, String kind) throws Exception {
    assertThat(runAfter(HELPERS + script + "; pack tools 2 " + TOOLS))
        .singleElement()
        .asString()
        .endsWith(" " + kind);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      cron  | 2755 | 77 | confirmed
      cron  | 6755 | 77 | installed
      cron  | 2755 | 42 | installed
      other2 | 2755 | 77 | installed
      """)
  void aSetgidProgramIsConfirmedOnlyWithItsUsualPackageModeAndGroup(
      String name, String mode, int group, String result) throws Exception {
    assertThat(
            runAfter(
                HELPERS
                    + "install -m %s -g %d /dev/null usr/bin/crontab; pack %s 1 usr/bin/crontab"
                        .formatted(mode, group, name)))
        .containsExactly("usr/bin/crontab " + result);
  }

  @ParameterizedTest
  @CsvSource({"2, upgraded", "1, reinstalled", "1~rc1, downgraded", "1:0, upgraded"})
  void aRunKnowsWhatItDidToAPackage(String version, String action) throws Exception {
    assertThat(runAfter(HELPERS + "echo new >usr/bin/tool; pack tools " + version + " " + TOOLS))
        .containsExactly("usr/bin/tool " + action);
  }

  @Test
  void withoutARunNothingIsGenerated() throws Exception {
    assertThat(runAfter("echo >etc/ld.so.cache")).containsExactly("etc/ld.so.cache outside");
  }
}
