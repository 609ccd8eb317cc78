package dev.watchpot.shipped;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import dev.watchpot.testing.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * The uploads example with its own times, and only its folder moved. The daemon has just the
 * capabilities of the unit and of uploads.conf, and another user uploads.
 */
@Slow
class UploadsIT extends OnDisk {
  private static final String SFTP_SERVER = "/usr/lib/openssh/sftp-server";

  private String recipe;
  private String capabilities;

  @BeforeEach
  void install() throws IOException {
    Shell.needsRoot();
    Shell.needs("setpriv");
    sh("install -d -o nobody incoming sent; install -d -g daemon -m 2770 ready");
    recipe =
        Files.readString(Path.of("config/examples/uploads.yaml"))
            .replace("/srv/uploads", w.toString());
    String unit = Files.readString(Path.of("systemd/watchpot.service"));
    capabilities =
        Pattern.compile("(?m)^AmbientCapabilities=(.*)")
            .matcher(unit + Files.readString(Path.of("config/examples/uploads.conf")))
            .results()
            .map(line -> line.group(1).replace(" ", "").replace("CAP_", ",+"))
            .collect(joining("", "-all", ""))
            .toLowerCase(Locale.ROOT);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anUploadIsHandedOverWholeThoughItsWriterPauses(boolean lease) throws IOException {
    capabilities += lease ? "" : ",-lease";
    startRecipe();
    upload(
        """
        echo linked >incoming/b.part; ln incoming/b.part incoming/b.csv; rm incoming/b.part
        { echo half; sleep 5; test -e incoming/a.csv; echo rest; } >incoming/a.csv
        """);
    awaitLeft();
    assertThat(sh("cat ready/{a,b}.csv")).isEqualTo("half\nrest\nlinked\n");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "rsync -a sent/ incoming/",
        "rsync -a --inplace sent/ incoming/",
        "rsync -a --delay-updates sent/ incoming/",
        "echo 'put -rp sent/* incoming/' | sftp -b - -D " + SFTP_SERVER
      })
  void aRealClientSendsATreeWithOddNamesTwice(String client) throws IOException {
    Shell.needs("rsync");
    Shell.needs("sftp");
    Shell.needs(SFTP_SERVER);
    upload(
        """
        cd sent; mkdir -p a/deep b ./-t $'line\\n' 'a b'; mkdir -m 700 private
        for folder in a a/deep b ./-t $'line\\n' 'a b' private; do echo "$folder" >"$folder/scan.pdf"; done
        for name in -rf '$(touch x)' '*' "it's" 'a\\n' $'end\\n' $'caf\\xe9' $'e\\xcc\\x81'; do
          echo "$name" >"b/$name"
        done
        echo dash >./-n; seq 500000 >large
        """);
    Program run = startRecipe();
    upload(client);
    awaitLeft();
    sh("diff -r sent ready");
    assertThat(sh("stat -c '%A %G' ready/a/deep")).isEqualTo("drwxrwsr-x daemon\n");

    upload("echo newer >sent/a/scan.pdf; " + client);
    awaitLeft();
    sh("diff -r -x '*.~1~' sent ready; cmp sent/large ready/large.~1~");
    assertThat(sh("cat ready/a/scan.pdf.~1~")).isEqualTo("a\n");
    assertThat(run.lines()).noneMatch(line -> line.matches(".* (WARN|ERROR) .*"));
  }

  @Test
  void anEmptyFileWaitsForItsDataAndWhatIsNoUploadStays() throws IOException {
    Program run = startRecipe();
    upload(
        """
        cd incoming; touch late.csv; mkfifo pipe; ln -s ../../c.yaml link
        echo half | tee .hidden a.part >b.filepart
        """);
    run.awaitLine("late.csv");
    upload("echo next >incoming/next");
    awaitLeft(".hidden", "a.part", "b.filepart", "late.csv", "link", "pipe");
    upload("echo data >incoming/late.csv; mv incoming/a.part incoming/a");
    awaitLeft(".hidden", "b.filepart", "link", "pipe");
    assertThat(sh("cd ready; grep -r . | sort")).isEqualTo("a:half\nlate.csv:data\nnext:next\n");
  }

  @Test
  void aFileAndAFolderMayTakeEachOthersName() throws IOException {
    upload("cd incoming; echo 1 >a; mkdir b; echo 2 >b/f");
    startRecipe();
    awaitLeft();
    upload("cd incoming; rmdir b; echo 3 >b; mkdir a; echo 4 >a/f");
    awaitLeft();
    assertThat(sh("cd ready; cat a.~*~ b.~1~/f b a/f")).isEqualTo("1\n2\n3\n4\n");
  }

  @Test
  void filesThatWaitForReadyFollowTheirRenamedFolder() throws IOException {
    sh("rmdir ready");
    upload("mkdir incoming/old; echo 1 >incoming/old/f");
    Program run = startRecipe();
    run.awaitLine("exited with status");
    upload("mv incoming/old incoming/new");
    sh("mkdir ready");
    awaitLeft();
    assertThat(sh("cat ready/new/f")).isEqualTo("1\n");
  }

  @Test
  void nothingIsTakenThroughAFolderThatHasBecomeALink() throws IOException {
    Files.writeString(home.resolve("command"), recipe.replaceFirst("(?s).*command: \\|\n", ""));
    String handOver = "WATCHPOT_PATH=$PWD/incoming/a/f WATCHPOT_RELATIVE=a/f sh ../command; ";
    sh("echo 1 >sent/f; ln -s ../sent incoming/a; " + handOver);
    assertThat(sh("ls ready")).isEmpty();
    assertThat(sh("rm incoming/a; mv sent incoming/a; " + handOver + "cat ready/a/f"))
        .isEqualTo("1\n");
  }

  @Test
  void nothingIsPutThroughALinkInReady() throws IOException {
    sh("ln -s ../sent ready/a; ln -s nowhere ready/b");
    upload("cd incoming; mkdir a b; echo 1 >a/f; echo 2 >b/f");
    startRecipe();
    awaitLeft();
    assertThat(sh("ls sent; cat ready/{a,b}/f")).isEqualTo("1\n2\n");
  }

  private Program startRecipe() throws IOException {
    ProcessBuilder command =
        Program.command("run", "-c", Files.writeString(home.resolve("c.yaml"), recipe));
    command.command().addAll(0, List.of("setpriv", "--bounding-set=" + capabilities));
    return start(command);
  }

  private void upload(String script) throws IOException {
    Files.writeString(home.resolve("upload"), script);
    sh("setpriv --reuid=nobody --regid=nogroup --clear-groups bash -ec \"$(cat ../upload)\"");
  }

  /** Waits until incoming holds only these entries, apart from folders. */
  private void awaitLeft(String... names) {
    await()
        .untilAsserted(
            () ->
                assertThat(
                        sh("find incoming -ignore_readdir_race ! -type d -printf '%P\\n'").lines())
                    .containsExactlyInAnyOrder(names));
  }
}
