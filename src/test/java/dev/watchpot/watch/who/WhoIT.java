package dev.watchpot.watch.who;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.awaitility.Awaitility.await;

import dev.watchpot.base.linux.Sockets;
import dev.watchpot.base.linux.Threads;
import dev.watchpot.testing.OnDisk;
import dev.watchpot.testing.Program;
import dev.watchpot.testing.Shell;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Each test marks only a file system that it has mounted itself. */
class WhoIT extends OnDisk {
  @BeforeEach
  void mountScratch() {
    List.of("perl", "setpriv").forEach(Shell::needs);
    mount("mkfs.ext4 -q -I 256 disk 8M; mount disk w; chmod 777 w");
  }

  @Test
  void eachKindOfChangeIsCreditedInNewAndRemovedFoldersAndOnALaterDisk() throws Exception {
    sh("mkdir -p old/deep later; touch old/deep/f; echo a >f; chown -R nobody .");
    Path config = config("who: true, settle: 200ms", "state-dir: state");
    Program run = start(config);
    String as = "setpriv --reuid=nobody perl -e 'use File::Path; " + paused("%s") + "'";
    sh(
        as.formatted(
            "mkdir \"new\"; open F, \">new/g\"; rmtree \"old\"; open T, \">tmp\"; rename \"tmp\", \"f\""));
    for (String event :
        List.of(
            "created " + w + "/new/g", "deleted " + w + "/old/deep/f", "modified " + w + "/f")) {
      assertThat(run.awaitLine(event)).contains("nobody (perl < ");
    }
    Shell.sh(home, "mkfs.ext4 -q -I 256 second 8M; mount second w/later; chmod 777 w/later");
    run.awaitLine("later/lost+found");
    sh(as.formatted("open F, \">later/h\""));
    assertThat(run.awaitLine("later/h")).contains("nobody (perl < ");
    assertThat(Program.call("history", "-c", config, "--by", "perl").out())
        .contains("later/h")
        .doesNotContain("lost+found");
    await().until(() -> Shell.call(new ProcessBuilder("umount", w + "/later")).status() == 0);
  }

  @Test
  void onlyTheReaderRunsInRealTime() throws Exception {
    Shell.needsToRun("chrt --fifo 1 true", "the right to run in real time");
    Program run = start(config("who: true", ""));
    String realTimeThreads =
        "cd /proc/%d/task; cat */stat | awk '$41 != 0 && /^[0-9]+ .watchpot/ {print $2}'"
            .formatted(run.pid());
    await().ignoreExceptions().until(() -> sh(realTimeThreads).equals("(watchpot-who)\n"));
  }

  @Test
  void aProgramIsKnownByItsPathWhenReplacedButNotInAnotherMountNamespace() throws Exception {
    Shell.sh(home, "cp /usr/bin/perl tool; cp tool impostor");
    Program run = start(config("who: true, settle: 200ms", "log: {format: json}"));
    String write = paused("open F, \">%s\"");
    sh(
        "unshare -m sh -c 'mount --bind ../impostor ../tool; ../tool -e \"$0\"' '"
            + write.formatted("foreign")
            + "'");
    sh(
        "exec 3<../tool; rm ../tool; cp ../impostor ../tool; /proc/self/fd/3 -e '"
            + write.formatted("replaced")
            + "'");
    String program = "\"program\":\"" + home + "/tool\"";
    assertThat(run.awaitLine("/w/foreign")).contains("\"by\"").doesNotContain(program);
    assertThat(run.awaitLine("/w/replaced")).contains(program);
  }

  @Test
  void aFolderThatIsMountedTwiceHasItsWritersUnderBothNames() throws Exception {
    sh("mkdir a b; mount --bind a b");
    Program run = start(config("who: true", ""));
    sh("perl -e '" + paused("open F, \">a/f\"") + "'");
    assertThat(run.awaitLine("/a/f")).contains("(perl < ");
    assertThat(run.awaitLine("/b/f")).contains("(perl < ");
  }

  @Test
  void twoDisksWithOneIdGetAWarningAndNoNames() throws Exception {
    Shell.sh(
        home,
        "mkfs.ext4 -q -I 256 one 8M; cp one two; mkdir w/a w/b; mount one w/a; mount two w/b");
    Program run = start(config("who: true", ""));
    sh("touch a/f");
    assertThat(run.awaitLine("/a/f")).doesNotContain(" by ");
    assertThat(run.awaitLine("WARN")).contains("apart", "new UUID");
  }

  @Test
  void checkWarnsThatAScriptNeverMatches() throws Exception {
    Path script = Files.writeString(home.resolve("deploy"), "#!/bin/sh\n");
    Path config =
        config("who: true", "listeners: {x: {type: exec, command: [cat], not-by: " + script + "}}");
    assertThat(Program.call("check", "-c", config).err()).contains(script + " is a script");
  }

  @Test
  void theHelperReportsToThoseWhoAreAllowedAndMayGo() throws Exception {
    var writes = new CopyOnWriteArrayList<Feed.Write>();
    Feed.Sink sink =
        new Feed.Sink() {
          @Override
          public void accept(Feed.Write write) {
            writes.add(write);
          }

          @Override
          public void lose() {
            writes.clear();
          }
        };
    var allowed = new CopyOnWriteArrayList<UserPrincipal>();
    try (ServerSocketChannel server = Sockets.listen(home.resolve("socket"), "rw-------")) {
      Threads.start("helper", () -> catchThrowable(() -> Helper.serve(server, allowed)));
      try (var refused = new HelperFeed(home.resolve("socket"), sink)) {
        assertThat(refused.catchUp(ofSeconds(20))).isFalse();
      }
      allowed.add(Sockets.root());
      try (var feed = new HelperFeed(home.resolve("socket"), sink)) {
        feed.cover(Set.of(w.toString()));
        assertThat(feed.catchUp(ofSeconds(20))).isTrue();
        Files.createFile(w.resolve("f"));
        assertThat(feed.catchUp(ofSeconds(20))).isTrue();
      }
    }
    assertThat(writes)
        .first()
        .matches(
            write ->
                write.path().equals(w + "/f")
                    && write.author().pid() == ProcessHandle.current().pid());
  }

  @Test
  void withoutTheRightsThereIsOneWarningAndStatusShowsIt() throws Exception {
    Path config = config("who: true", "state-dir: state");
    ProcessBuilder command = Program.command("run", "-c", config);
    command.command().addAll(0, List.of("setpriv", "--bounding-set=-sys_admin"));
    Program run = start(command);
    sh("touch f");
    assertThat(run.awaitLine("created")).endsWith("/f");
    assertThat(Program.call("status", "-c", config).out()).contains("watchpot-who");
    assertThat(run.lines()).filteredOn(line -> line.contains("WARN")).hasSize(1);
  }

  @Test
  void aKernelThatRefusesFanotifyIsNamedAsTheCause() throws Exception {
    Shell.needsToRun(
        "strace -f --seccomp-bpf -o /dev/null -e trace=none true",
        "strace, and the right to trace");
    Path config = config("who: true", "state-dir: state");
    ProcessBuilder command = Program.command("run", "-c", config);
    String refusing =
        "strace -Df --seccomp-bpf -o /dev/null -e trace=fanotify_init -e inject=fanotify_init:error=ENOSYS";
    command.command().addAll(0, List.of(refusing.split(" ")));
    Program run = start(command);
    sh("touch f");
    assertThat(run.awaitLine("created")).endsWith("/f");
    assertThat(Program.call("status", "-c", config).out())
        .contains("the kernel refuses fanotify")
        .doesNotContain("lower the load");
  }

  /** A writer that has just started or ended may lack a name, above all in a container. */
  private static String paused(String perl) {
    return "select undef, undef, undef, 0.3; " + perl + "; select undef, undef, undef, 0.3";
  }
}
