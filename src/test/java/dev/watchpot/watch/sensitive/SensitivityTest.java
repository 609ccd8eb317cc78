package dev.watchpot.watch.sensitive;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SensitivityTest {
  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
      /etc/passwd, accounts
      /etc/passwd-,
      /etc/.passwd.swp,
      /etc, accounts
      /etc/profile.d/a.dpkg-x.sh, login
      /etc/sudoers.d, sudo
      /etc/sudoers.d/a/b, sudo
      /usr/local/etc/sudoers, sudo
      /etc/sudoers.d/a.dpkg-old,
      /root/.ssh/authorized_keys, ssh
      /var/lib/git/.ssh/authorized_keys2, ssh
      /srv/home/ann/.ssh/authorized_keys, ssh
      /root/.ssh/known_hosts,
      /etc/ssh/ssh_host_rsa_key.pub,
      /home/ann/.bashrc, login
      /home/ann/project/.bashrc,
      /lib/x86_64-linux-gnu/security/pam_unix.so, login
      /usr/lib64/security/pam_unix.so, login
      /var/spool/cron/ann, jobs
      /var/spool/cron/crontabs/tmp.Xy12,
      /etc/cron.d/job.dpkg-old, jobs
      /lib/systemd/system/a.service, services
      /usr/local/lib/systemd/system-generators/a, services
      /home/ann/.config/systemd/user/a.service, services
      /etc/rc.d/init.d/a, services
      /etc/ld.so.conf.d/a.conf, libraries
      /etc/ld.so.cache,
      /boot/grub/grub.cfg, boot
      /boot/grub2/grubenv,
      /etc/apt/sources.list.d/a.sources, updates
      /etc/yum.repos.d/a.repo, updates
      /usr/local/share/ca-certificates/a.crt, trust
      /etc/resolv.conf,
      /etc/watchpot/watchpot.d/a.yaml, monitoring
      /etc/systemd/system/watchpot.service.d/a.conf, monitoring
      /srv/etc/passwd,
      """)
  void builtInPlacesCountFromThePackageRoot(String path, String value) {
    assertThat(sensitivity("/").of(path, "/", false)).isEqualTo(Optional.ofNullable(value));
    assertThat(sensitivity("/image").of("/image" + path, "/image", false))
        .isEqualTo(Optional.ofNullable(value));
    assertThat(sensitivity("/image").of(path, "/", false)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
      /etc/a/key.pem, /etc, custom
      /etc/a/key.pem, /etc/a/key.pem, custom
      /etc/a/test.pem, /etc,
      /etc/vault/a/b, /etc, custom
      /vault/a/b, /vault/a,
      /srv/app/a/b, /srv/app/a, custom
      /etc/cron.d/rewritten, /etc,
      /etc/cron.d/job, /etc, jobs
      """)
  void theWatchsOwnPatternsComeFirst(String path, String watched, String value) {
    Sensitivity own =
        sensitivity("/", "*.pem", "!test.pem", "vault/", "/srv/app", "!/etc/cron.d/rewritten");
    assertThat(own.of(path, watched, false)).isEqualTo(Optional.ofNullable(value));
  }

  @ParameterizedTest
  @CsvSource(
      textBlock =
          """
      /swapfile, /etc, accounts
      /etc/motd, /etc/passwd, accounts
      /etc/ssh/moduli.d/a, /etc/ssh/sshd_config, ssh
      /srv/git/notes, /srv/git/.ssh/authorized_keys, ssh
      /srv/git/.ssh/known_hosts, /srv/git/.ssh/authorized_keys, ssh
      /var/spool/mail, /var/spool/cron, jobs
      /root/notes, /root/.bashrc, login
      /home/a/docs/x, /home/b/.bashrc, login
      /usr/local/share/a, /usr/local/etc/sudoers, sudo
      /lib/foo/a, /lib/modules/a, boot
      """)
  void aPlainPathDoesNotHideTheSensitiveOneAfterIt(String plain, String next, String value) {
    assertThat(sensitivity("/").of(plain, "/", false)).isEmpty();
    assertThat(sensitivity("/").of(next, "/", false)).contains(value);
  }

  @Test
  void theRuleThatTakesAPlaceBackIsFoundInAPlainFolderToo() {
    assertThat(sensitivity("/").of("/srv/a~", "/", false)).isEmpty();
    assertThat(sensitivity("/").rule("/srv/a~", "/", false).orElseThrow().reason())
        .contains("backup");
  }

  private static Sensitivity sensitivity(String root, String... patterns) {
    return new Sensitivity(Watch.of(Path.of("/")).sensitive(patterns).build(), Path.of(root));
  }
}
