package dev.watchpot.watch.who;

import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Author;
import dev.watchpot.api.Event;
import dev.watchpot.base.linux.Accounts;
import dev.watchpot.format.Authors;
import dev.watchpot.format.Json;
import dev.watchpot.watch.snapshot.Metadata;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A file's version is its size, its mtime and its ctime. Each sweep begins at {@code BEGAN}. */
class LedgerTest {
  private static final long BEGAN = 100;

  private final Ledger ledger = new Ledger(patience -> true);
  private long readAt;

  @BeforeEach
  void cover() throws InterruptedException {
    ledger.catchUp(Set.of("/w"), Duration.ZERO);
    ledger.swept(System.nanoTime() + 1, Set.of());
  }

  @Test
  void aRenameCarriesTheWritersAndLeavesNoneForANewFileOfTheOldName() {
    hear(1, Act.WRITE, "/w/f", 1);
    hearMove(2, "/w/f", "/w/g", Stamp.of(file(2)));
    hear(3, Act.NAME, "/w/f", 3);
    assertThat(users(credit(created("/w/g", 2)))).containsExactly(1L, 2L);
    assertThat(users(credit(created("/w/f", 3)))).containsExactly(3L);
  }

  @Test
  void aRenamedFolderKeepsTheEditorOfAFileInIt() {
    hear(1, Act.WRITE, "/w/d/f", 1);
    hearMove(2, "/w/d", "/w/e", Stamp.UNKNOWN);
    Credit credit = credit(modified("/w/e/f", 0, 1));
    assertThat(users(credit)).containsExactly(1L, 2L);
    assertThat(credit.complete()).isTrue();
    assertThat(users(credit(created("/w/e/other", 1)))).containsExactly(2L);
  }

  @Test
  void aChangeOfContentNeedsANoticeOfAWrite() {
    hear(1, Act.ATTRIBUTES, "/w/f", 2);
    assertThat(credit(modified("/w/f", 0, 2))).isEqualTo(Credit.NOBODY);
    assertThat(ledger.misses()).isOne();
  }

  @Test
  void aNewMtimeIsCreditedToATouchButNotToALaterChmod() {
    for (int mtime : List.of(1, 2)) {
      var after = new Metadata(0, mtime, 0, 2, 0, 1, 0, 0, 0, 1, Metadata.FILE, 0);
      ledger.add(
          new Feed.Write("/w/f", null, Set.of(Act.ATTRIBUTES), author(1, 1), 0, Stamp.of(after)));
      var change =
          new Question(
              Event.Type.MODIFIED, "/w/f", null, List.of("mtime", "ctime"), file(0), after, false);
      assertThat(credit(change).by()).hasSize(mtime == 2 ? 1 : 0);
    }
  }

  @Test
  void aSignOfAnUnseenWriteLeavesTheListIncomplete() {
    hear(2, Act.CLOSE, "/w/mapped", 1);
    hear(1, Act.WRITE, "/w/mapped", 2);
    hear(1, Act.WRITE, "/w/changed-since", 1);
    hear(1, Act.WRITE, "/w/offline", 2);
    for (Question change :
        List.of(
            modified("/w/mapped", 0, 2),
            modified("/w/changed-since", 0, 2),
            new Question(
                Event.Type.MODIFIED,
                "/w/offline",
                null,
                List.of("size"),
                file(0),
                file(2),
                true))) {
      assertThat(credit(change)).isEqualTo(new Credit(List.of(author(1, 1)), false));
    }
  }

  @Test
  void aWriteDuringASweepIsKeptForTheNextEvent() {
    readAt = BEGAN + 1;
    hear(1, Act.WRITE, "/w/f", 1);
    hear(2, Act.WRITE, "/w/f", 2);
    assertThat(users(credit(modified("/w/f", 0, 1)))).containsExactly(1L);
    assertThat(credit(modified("/w/f", 1, 2))).isEqualTo(new Credit(List.of(author(2, 2)), true));
  }

  @Test
  void aNoticeThatComesAfterItsEventIsNotHeldAgainstTheNext() {
    assertThat(ledger.credit(List.of(modified("/w/f", 0, 1)), BEGAN, false))
        .containsExactly(Credit.NOBODY);
    hear(1, Act.WRITE, "/w/f", 1);
    hear(2, Act.WRITE, "/w/f", 2);
    assertThat(credit(modified("/w/f", 1, 2))).isEqualTo(new Credit(List.of(author(2, 2)), true));
  }

  @Test
  void lateNoticesWhoseStatesAreUnknownNameOnlyTheLastWriter() {
    ledger.credit(List.of(modified("/w/f", 0, 1)), BEGAN, false);
    ledger.add(new Feed.Write("/w/f", null, Set.of(Act.WRITE), author(1, 1), 0, Stamp.UNKNOWN));
    hear(2, Act.WRITE, "/w/f", 2);

    assertThat(credit(modified("/w/f", 1, 2))).isEqualTo(new Credit(List.of(author(2, 2)), false));
  }

  @Test
  void aLateCloseDoesNotMoveAWriteIntoTheNextEvent() {
    readAt = BEGAN + 1;
    hear(1, Act.WRITE, "/w/f", 1);
    hear(2, Act.WRITE, "/w/f", 1);
    hear(2, Act.CLOSE, "/w/f", 2);
    hear(3, Act.WRITE, "/w/f", 2);

    assertThat(users(credit(modified("/w/f", 0, 1)))).containsExactly(1L, 2L);
    assertThat(users(credit(modified("/w/f", 1, 2)))).containsExactly(3L);
  }

  @Test
  void theFirstWriterDuringASweepIsFoundInAShortenedTrail() {
    readAt = BEGAN + 1;
    IntStream.rangeClosed(1, 8).forEach(uid -> hear(uid, Act.WRITE, "/w/f", uid));
    hear(1, Act.WRITE, "/w/f", 9);

    assertThat(users(credit(modified("/w/f", 0, 1)))).containsExactly(1L);
  }

  @Test
  void nobodyIsNamedWhileTheNoticesLagBehindTheEvents() {
    ledger.credit(List.of(modified("/w/f", 0, 1)), BEGAN, false);
    ledger.add(new Feed.Write("/w/f", null, Set.of(Act.WRITE), author(1, 1), 0, Stamp.UNKNOWN));

    assertThat(ledger.credit(List.of(modified("/w/f", 1, 2)), BEGAN, false))
        .containsExactly(Credit.NOBODY);
  }

  @Test
  void anIdleSweepThatHasHeardAllEndsTheLag() {
    ledger.credit(List.of(modified("/w/early", 0, 1)), BEGAN, false);
    assertThat(ledger.isBehind()).isTrue();
    ledger.credit(List.of(), BEGAN, true);
    hear(1, Act.WRITE, "/w/f", 1);
    hear(2, Act.WRITE, "/w/f", 2);

    assertThat(users(credit(modified("/w/f", 0, 2)))).containsExactly(1L, 2L);
  }

  @Test
  void manyRoutineWritersCannotPushOutAStranger() {
    IntStream.range(0, 20)
        .forEach(pid -> hear(author(pid, pid == 0 ? 7 : 0), Act.WRITE, "/w/f", 1));
    Credit credit = credit(modified("/w/f", 0, 1));
    assertThat(credit.by()).map(Author::pid).hasSize(8).startsWith(0L).endsWith(19L);
    assertThat(isRoutine(credit, "user:0")).isFalse();
    assertThat(isRoutine(credit, "user:0", "user:7")).isTrue();
    assertThat(isRoutine(credit.inDoubt(), "user:0", "user:7")).isFalse();
  }

  @Test
  void tooManyDifferentWritersLeaveTheListIncomplete() {
    IntStream.range(0, 20).forEach(uid -> hear(uid, Act.WRITE, "/w/f", 1));
    Credit credit = credit(modified("/w/f", 0, 1));
    assertThat(users(credit)).endsWith(19L);
    assertThat(credit.complete()).isFalse();
  }

  @Test
  void afterALossNoListIsCompleteUntilASweepHasPassed() {
    ledger.lose();
    List.of("/w/early", "/w/f", "/w/held").forEach(path -> hear(1, Act.WRITE, path, 1));
    assertThat(credit(modified("/w/early", 0, 1)).complete()).isFalse();
    ledger.swept(System.nanoTime() + 1, Set.of("/w/held"));
    assertThat(credit(modified("/w/f", 0, 1)).complete()).isTrue();
    assertThat(credit(modified("/w/held", 0, 1)))
        .isEqualTo(new Credit(List.of(author(1, 1)), false));
  }

  @Test
  void aWriterOfAnotherNameIsNotCrowdedOut() {
    hear(Authors.parse(Json.of("pid", 1L, "name", "bash")), Act.WRITE, "/w/f", 1);
    for (int n = 2; n <= 20; n++) {
      hear(Authors.parse(Json.of("pid", (long) n)), Act.WRITE, "/w/f", n);
    }

    assertThat(credit(modified("/w/f", 0, 20)).by().get(0).name()).contains("bash");
  }

  private void hear(long uid, Act act, String path, int version) {
    hear(author(uid, uid), act, path, version);
  }

  private void hear(Author author, Act act, String path, int version) {
    ledger.add(new Feed.Write(path, null, Set.of(act), author, readAt++, Stamp.of(file(version))));
  }

  private void hearMove(long uid, String from, String to, Stamp stamp) {
    ledger.add(new Feed.Write(to, from, Set.of(Act.MOVE), author(uid, uid), readAt++, stamp));
  }

  private Credit credit(Question change) {
    return ledger.credit(List.of(change), BEGAN, true).get(0);
  }

  private static boolean isRoutine(Credit credit, String... entries) {
    return Routine.covers(
        Set.of(entries),
        Event.builder(Event.Type.MODIFIED, "w", Path.of("/w"))
            .by(credit.by())
            .byComplete(credit.complete())
            .build());
  }

  private static Question created(String path, int version) {
    return new Question(Event.Type.CREATED, path, null, List.of(), null, file(version), false);
  }

  private static Question modified(String path, int before, int after) {
    return new Question(
        Event.Type.MODIFIED, path, null, List.of("size"), file(before), file(after), false);
  }

  private static Metadata file(int version) {
    return new Metadata(version, version, 0, version, 0, 1, 0, 0, 0, 1, Metadata.FILE, 0);
  }

  private static List<Long> users(Credit credit) {
    return credit.by().stream().map(author -> author.uid().orElseThrow()).toList();
  }

  private static Author author(long pid, long uid) {
    return new Author(
        pid,
        Optional.empty(),
        Optional.empty(),
        Optional.of(uid),
        Accounts.USERS.name(uid),
        Optional.empty(),
        Optional.empty(),
        Optional.empty(),
        List.of(),
        List.of());
  }
}
