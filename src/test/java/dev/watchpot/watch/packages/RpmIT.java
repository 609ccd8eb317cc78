package dev.watchpot.watch.packages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.testing.Logged;
import dev.watchpot.testing.Shell;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.Isolated;

/** On a database that rpm has made. */
@Isolated("it reads the log of the whole JVM")
class RpmIT extends Checks {
  @RegisterExtension final Logged logged = new Logged();

  /** Returns a script that builds and installs a version. Only the first has {@code old}. */
  static String install(int version) {
    return """
    version=VERSION; cat >../spec <<END
    Name: tools
    Version: $version
    Release: 1^git
    Summary: test
    License: none
    BuildArch: noarch
    %description
    %install
    cd %{buildroot}; mkdir d; ln -s a d/link
    for name in a ping conf log old; do echo $version >d/\\$name; done
    [ $version = 1 ] || rm d/old
    %files
    %dir /d
    /d/a
    /d/link
    %caps(cap_net_raw=ep) /d/ping
    %config(noreplace) /d/conf
    %ghost /d/log
    $([ $version != 1 ] || echo /d/old)
    END
    rpmbuild -bb --define "_topdir $PWD/../top" ../spec
    rpm --root $PWD --dbpath /var/lib/rpm -U --nodeps ../top/RPMS/*/tools-$version-*
    """
        .replace("VERSION", Integer.toString(version));
  }

  @BeforeEach
  void installTheFirst() throws Exception {
    Shell.needsRoot();
    Shell.needs("rpmbuild");
    sh(install(1));
    begin();
  }

  @Test
  void anUpgradeWhileDownMatches() throws Exception {
    restart();
    assertThat(after(install(2)))
        .contains(
            "d/a matches tools 2-1^git",
            "d/ping matches tools 2-1^git",
            "d/conf matches tools 2-1^git config",
            "d/old matches tools 2-1^git")
        .allMatch(line -> line.contains(" matches "));
  }

  @Test
  void eachPropertyIsChecked() throws Exception {
    assertThat(
            after(
                "echo 7 >d/a; ln -sf ping d/link; chmod 600 d/conf; chown 1 d/old; touch d/log d/conf.rpmnew; cp d/ping new; chmod --reference d/ping new; mv new d/ping"))
        .containsExactlyInAnyOrder(
            "d/a differs tools 1-1^git",
            "d/link differs tools 1-1^git",
            "d/conf differs tools 1-1^git config",
            "d/old differs tools 1-1^git",
            "d/ping differs tools 1-1^git",
            "d/log unknown tools 1-1^git",
            "d/conf.rpmnew unowned");
    assertThat(after("rm d/a d/log"))
        .containsExactly("d/a differs tools 1-1^git", "d/log unknown tools 1-1^git");
  }

  @Test
  void aDamagedDatabaseGivesOneWarningAndRecovers() throws Exception {
    assertThat(after("cp -a var ../kept; for f in var/lib/rpm/*; do echo junk >$f; done; rm d/a"))
        .containsExactly("d/a unknown");
    assertThat(after("rm -r var; cp -a ../kept var; touch d/old"))
        .containsExactly("d/old matches tools 1-1^git");
    assertThat(logged.lines()).filteredOn(line -> line.startsWith("WARN")).hasSize(1);
  }
}
