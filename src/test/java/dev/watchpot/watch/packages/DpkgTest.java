package dev.watchpot.watch.packages;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.testing.Logged;
import dev.watchpot.testing.Shell;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** On a database that is written by hand. */
class DpkgTest extends Checks {
  /** {@code pack KEY VERSION PATH...} records the paths as they are on disk. */
  static final String PACK =
      """
    db=var/lib/dpkg
    stanza() {
      printf 'Package: %s\\nStatus: install ok %s\\nVersion: %s\\n' ${1%:*} ${3:-installed} $2
      [[ $1 != *:* ]] || printf 'Multi-Arch: same\\nArchitecture: %s\\n' ${1#*:}
    }
    pack() {
      key=$1; stanza $1 $2 >var/$key.stanza; shift 2; : >$db/info/$key.md5sums
      for path; do
        if [ -L $path -o -d $path ]; then :
        elif [[ $path = etc/* ]]; then
          printf 'Conffiles:\\n /%s %.32s\\n' $path "$(md5sum $path)" >>var/$key.stanza
        else md5sum $path >>$db/info/$key.md5sums; fi
      done
      printf '/%s\\n' "$@" >$db/info/$key.list; echo >>var/$key.stanza; status
    }
    status() { cat var/*.stanza >$db/new; mv $db/new $db/status; }
    """;

  @RegisterExtension final Logged logged = new Logged();

  @BeforeEach
  void install() {
    sh(
        PACK
            + """
    mkdir -p $db/{info,updates} usr/{bin,lib} etc; ln -s usr/bin bin; ln -s a usr/bin/link
    for file in usr/bin/{a,b} usr/lib/{c,d} etc/conf; do echo $file >$file; done
    pack tools 1 usr usr/bin bin/{a,link} usr/bin/b etc/conf; pack lib:amd64 7 usr usr/lib/{c,d}
    """);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    touch usr/bin/a | usr/bin/a matches tools 1
    echo >>usr/bin/a | usr/bin/a differs tools 1
    echo >>usr/lib/c | usr/lib/c differs lib 7
    rm usr/bin/b | usr/bin/b differs tools 1
    echo >>etc/conf | etc/conf differs tools 1 config
    touch etc/conf | etc/conf matches tools 1 config
    touch etc/conf.dpkg-dist | etc/conf.dpkg-dist unowned
    chmod u+s usr/bin/a | usr/bin/a unknown tools 1
    chmod 777 usr/bin | usr/bin unknown tools 1
    mkdir -m 777 usr/new; pack more 1 usr/new | usr/new unknown more 1
    ln -sf a usr/bin/b | usr/bin/b differs tools 1
    ln -s a new; mv new usr/bin/link | usr/bin/link matches tools 1
    sleep 0.02; ln -sf b usr/bin/link | usr/bin/link unknown tools 1
    ln -sf b usr/bin/link; pack tools 2 bin/{a,b,link} | usr/bin/link matches tools 2
    ln -sf ../lib/c usr/bin/link; pack tools 2 bin/{a,b,link} | usr/bin/link unknown tools 2
    sleep 0.02; rm usr/bin/link; mkdir usr/bin/link | usr/bin/link unknown tools 1
    mv usr/bin/a usr/bin/z | usr/bin/z differs tools 1
    echo 2 >usr/bin/a; pack tools 2 bin/a | usr/bin/a matches tools 2
    echo 2 >usr/bin/a; pack heir 1 bin/a; pack tools 1 bin/b | usr/bin/a matches heir 1
    echo 2 >usr/bin/a; rm $db/info/tools.md5sums | usr/bin/a unknown tools 1
    rm usr/bin/a; pack tools 2 bin/b | usr/bin/a matches tools 2
    rm usr/bin/a var/tools.stanza $db/info/tools.*; status | usr/bin/a matches tools 1
    rm usr/lib/c; pack lib:i386 7 usr/lib/d | usr/lib/c differs lib 7
    touch usr/bin/a; stanza tools 3 >$db/updates/0001 | usr/bin/a matches tools 3
    touch usr/bin/a; stanza tools 1 half-installed >$db/updates/0001 | usr/bin/a unknown tools 1
    rm etc/conf; sed -i '/^ /s/$/ obsolete/' $db/status | etc/conf unknown tools 1 config
    rm usr/bin/a $db/info/tools.list | usr/bin/a unknown tools 1
    rm usr/bin/a var/tools.stanza; status | usr/bin/a unknown tools
    chmod 4755 usr/bin/a; echo "#$UID #$(id -g) 4755 /bin/a" >$db/statoverride | usr/bin/a matches tools 1
    chmod 4777 usr/bin/a; echo "#$UID #$(id -g) 4755 /bin/a" >$db/statoverride | usr/bin/a unknown tools 1
    """)
  void aChangeGetsItsVerdict(String script, String verdict) throws Exception {
    begin();
    assertThat(after(PACK + script)).containsExactly(verdict);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    pack new 1 n | matches
    chmod 4755 n; pack new 1 n | matches
    pack new 1 n; sleep 0.02; chmod 4755 n | unknown
    chown 1 n; pack new 1 n | unknown
    chgrp 1 n; pack new 1 n | unknown
    """)
  void aNewFileMustBeRoots(String script, String verdict) throws Exception {
    Shell.needsRoot();
    begin();
    assertThat(after(PACK + "echo >n; " + script)).containsExactly("n " + verdict + " new 1");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
    mkdir -p data/opt; ln -s data/opt opt; echo >opt/f; pack app 1 opt/f            | echo >>opt/f    | data/opt/f differs app 1
    mkdir etc/real; ln -s real etc/init.d; echo >etc/init.d/f; pack app 1 etc/init.d/f | echo >>etc/init.d/f | etc/real/f differs app 1 config
    mkdir etc/dpkg; printf 'path-exclude /usr/*\\npath-include=*/b' >etc/dpkg/dpkg.cfg | rm usr/lib/c    | usr/lib/c matches lib 7
    mkdir etc/dpkg; printf 'path-exclude /usr/*\\npath-include=*/b' >etc/dpkg/dpkg.cfg | rm usr/bin/b    | usr/bin/b differs tools 1
    { stanza tools 0 not-installed; echo Architecture: i386; } >var/z.stanza; status | touch usr/bin/a | usr/bin/a matches tools 1
    echo >'x\\y'; pack odd 1 'x\\y'                                                  | touch x?y       | x\\y matches odd 1
    """)
  void anUnusualSystemGetsItsVerdicts(String setUp, String change, String verdict)
      throws Exception {
    sh(PACK + setUp);
    begin();
    assertThat(after(change)).containsExactly(verdict);
  }

  @Test
  void aLockIsFoundInTheKernelsList() {
    List<String> locks =
        List.of(
            "1: POSIX  ADVISORY  WRITE 812 08:11:5243 0 EOF",
            "2: POSIX  ADVISORY  READ 9 08:11:77 0 EOF");
    assertThat(ManagerLocks.isListed(locks, 0x811, 5243)).isTrue();
    assertThat(ManagerLocks.isListed(locks, 0x812, 5243)).isFalse();
    assertThat(ManagerLocks.isListed(locks, 0x811, 77)).isFalse();
  }

  @Test
  void aDivertedFileIsCheckedWhereItLies() throws Exception {
    sh(
        PACK
            + """
    mv usr/bin/a usr/bin/a.real; echo other >usr/bin/a; pack wrapper 1 bin/a
    printf '%s\\n' /bin/a /bin/a.real wrapper >$db/diversions""");
    begin();
    assertThat(after("touch usr/bin/a.real; cp usr/bin/a.real usr/bin/a"))
        .containsExactly("usr/bin/a differs wrapper 1", "usr/bin/a.real matches tools 1");
  }

  @Test
  void aFollowedLinkLeadsToThePackageButIsNotItsOwn() throws Exception {
    begin(Watch.of(w.resolve("bin")).followSymlinks(true));
    assertThat(after("echo >>bin/b; ln -s ../lib/c bin/new"))
        .containsExactly("bin/b differs tools 1", "bin/new unknown lib 7");
  }

  @Test
  void aRemovalIsKnownAfterARestartUnlessTheSavedFileIsDamaged() throws Exception {
    begin();
    restart();
    assertThat(after(PACK + "rm usr/bin/a; pack tools 2 bin/b"))
        .containsExactly("usr/bin/a matches tools 2");
    restart();
    assertThat(
            after(
                PACK
                    + "sed -i s/tools/fools/g ../watchpot.packages; rm usr/bin/b; pack tools 3 usr"))
        .containsExactly("usr/bin/b unowned");
  }

  @Test
  void aLaterFileAtADroppedPathIsUnowned() throws Exception {
    begin();
    after(PACK + "rm usr/bin/a; pack tools 2 bin/b");
    assertThat(after("sleep 0.02; touch usr/bin/a")).containsExactly("usr/bin/a unowned");
    assertThat(after("rm usr/bin/a")).containsExactly("usr/bin/a unowned");
  }

  @Test
  void aHashCountsOnlyForItsOwnVersion() throws Exception {
    begin();
    sh("echo evil >>usr/bin/a");
    sweep();
    assertThat(verdicts()).containsExactly("usr/bin/a differs tools 1");
    sh("echo usr/bin/a >usr/bin/a");
    assertThat(verdicts()).containsExactly("usr/bin/a differs tools 1");
    checker.caughtUp();
    assertThat(verdicts()).containsExactly("usr/bin/a unknown tools 1");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rm $db/status",
        ": >$db/status",
        "echo junk >>$db/status",
        "truncate -s 20 $db/status",
        "echo junk >$db/statoverride",
        "echo /a >$db/diversions"
      })
  void aDamagedDatabaseGivesOneWarningAndRecovers(String damage) throws Exception {
    begin();
    assertThat(after(PACK + damage + "; touch usr/bin/a")).containsExactly("usr/bin/a unknown");
    assertThat(after("rm usr/bin/b")).containsExactly("usr/bin/b unknown");
    assertThat(after(PACK + "rm -f $db/{statoverride,diversions}; status; touch usr/bin/a"))
        .containsExactly("usr/bin/a matches tools 1");
    assertThat(logged.lines()).filteredOn(line -> line.startsWith("WARN")).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {": >$db/info/tools.list", "echo junk >$db/info/tools.md5sums"})
  void damagedRecordsOfOnePackageGiveAWarningAndNoMatch(String damage) throws Exception {
    begin();
    assertThat(after(PACK + damage + "; status; rm usr/bin/a"))
        .singleElement()
        .asString()
        .startsWith("usr/bin/a unknown");
    assertThat(logged.lines()).filteredOn(line -> line.startsWith("WARN")).hasSize(1);
  }

  @Test
  void onlyPassingNamesAreScratch() throws Exception {
    begin();
    assertThat(List.of("/a.dpkg-new", "/a.dpkg-tmp/b", "/a;65f0a1b2"))
        .allMatch(checker::isTemporary);
    assertThat(List.of("/a.dpkg-dist", "/a.rpmnew", "/a.dpkg-newer", "/a;1", "/a.dpkg-new\n"))
        .noneMatch(checker::isTemporary);
  }
}
