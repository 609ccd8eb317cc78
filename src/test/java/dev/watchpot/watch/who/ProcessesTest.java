package dev.watchpot.watch.who;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Author;
import dev.watchpot.format.Authors;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class ProcessesTest {
  private static final long MS = 1_000_000;

  private final Map<Integer, ProcFiles.Facts> alive =
      new HashMap<>(
          Map.of(10, new ProcFiles.Facts("bash", 0, 1000, false, 1, 1000L, "ssh.service")));
  private long now = 1_000 * MS;
  private final Processes processes =
      new Processes(
          new ProcFiles() {
            @Override
            public String folder() {
              return "/none/";
            }

            @Override
            public String program(int pid) {
              return alive.containsKey(pid) ? "/bin/" + alive.get(pid).name() : null;
            }

            @Override
            public Optional<Facts> facts(int pid) {
              return Optional.ofNullable(alive.get(pid));
            }
          },
          () -> now,
          true);

  @Test
  void aWriterThatIsGoneHasWhatTheKernelToldAndItsParentHad() {
    processes.forked(10, 11, 990 * MS);
    processes.changedUser(11, 0, 991 * MS);
    processes.executed(11, 992 * MS);
    processes.exited(11, 995 * MS);
    processes.recorded(11, "sed", null);
    assertThat(describe(11, 993, 994)).contains("uid 1000 as uid 0 (sed < bash)");
  }

  @Test
  void whatMayHaveChangedAroundTheWriteIsLeftOut() {
    processes.forked(10, 11, 990 * MS);
    processes.executed(11, 991 * MS);
    processes.changedUser(11, 0, 993 * MS);
    processes.executed(11, 994 * MS);
    processes.recorded(11, "dpkg", null);
    assertThat(describe(11, 992, 995)).contains("uid 1000 (pid 11 < bash)");
    assertThat(
            processes
                .describe(
                    processes.writer(11, 992 * MS, 995 * MS).orElseThrow(),
                    992 * MS,
                    995 * MS,
                    false)
                .uid())
        .isEmpty();
  }

  @Test
  void aPidThatWasReusedNamesNobody() {
    processes.forked(10, 11, 990 * MS);
    processes.exited(11, 992 * MS);
    processes.forked(10, 11, 994 * MS);
    assertThat(describe(11, 991, 995)).isEmpty();
    assertThat(describe(11, 993, 995)).isPresent();
  }

  @Test
  void aUserThatChangedAndChangedBackIsLeftOut() {
    processes.forked(10, 11, 980 * MS);
    processes.changedUser(11, 2, 981 * MS);
    processes.changedUser(11, 0, 991 * MS);
    processes.changedUser(11, 2, 992 * MS);
    assertThat(author(11, 990, 993, false).uid()).isEmpty();
    assertThat(author(11, 993, 994, false).uid()).contains(2L);
  }

  @Test
  void threadsWithUsersOfTheirOwnLeaveTheUserOpenInChildrenToo() {
    processes.forked(10, 11, 980 * MS);
    processes.startedThread(11);
    processes.threadChangedUser(11, 990 * MS);
    processes.forked(11, 12, 991 * MS);
    assertThat(author(11, 985, 986, false).uid()).contains(1000L);
    assertThat(author(11, 992, 993, false).uid()).isEmpty();
    assertThat(author(12, 992, 993, false).uid()).isEmpty();
  }

  @Test
  void whatAShellMayHaveWrittenIsNotCreditedToTheProgramThatItBecame() {
    processes.forked(10, 11, 990 * MS);
    processes.executed(11, 992 * MS);
    processes.recorded(11, "dpkg", null);
    assertThat(author(11, 989, 993, false).name()).isEmpty();
    assertThat(author(11, 989, 993, true).name()).contains("dpkg");
  }

  @Test
  void aProgramThatProcShowsBeforeItsNewsHasComeIsNotNamed() {
    processes.forked(10, 11, 990 * MS);
    alive.put(11, new ProcFiles.Facts("dpkg", 10, 1000, false, 1, 1000L, null));
    Author author = author(11, 991, 992, false);
    assertThat(author.name()).contains("bash");
    assertThat(author.program()).contains("/bin/bash");
  }

  @Test
  void aUserCannotChooseTheUnit() {
    assertThat(
            ProcFiles.unit("0::/user.slice/user-7.slice/user@7.service/app.slice/puppet.service\n"))
        .isEqualTo("user@7.service");
  }

  private Author author(int pid, long from, long to, boolean beyondShell) {
    return processes.describe(
        processes.writer(pid, from * MS, to * MS).orElseThrow(), from * MS, to * MS, beyondShell);
  }

  private Optional<String> describe(int pid, long from, long to) {
    return processes
        .writer(pid, from * MS, to * MS)
        .map(
            process ->
                Authors.text(List.of(processes.describe(process, from * MS, to * MS, false))));
  }
}
