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
class ActionLogTest {
  private static final long BEGAN = 100;

  private final ActionLog actionLog = new ActionLog(timeout -> true);
  private long readAt;

  @BeforeEach
  void cover() throws InterruptedException {
    actionLog.catchUp(Set.of("/w"), Duration.ZERO);
    actionLog.swept(System.nanoTime() + 1, Set::of);
  }

  @Test
  void aRenameCarriesTheWritersAndLeavesNoneForANewFileOfTheOldName() {
    hear(1, ActionType.WRITE, "/w/f", 1);
    hearMove(2, "/w/f", "/w/g", FileVersion.of(file(2)));
    hear(3, ActionType.NAME, "/w/f", 3);
    assertThat(users(authorship(created("/w/g", 2)))).containsExactly(1L, 2L);
    assertThat(users(authorship(created("/w/f", 3)))).containsExactly(3L);
  }

  @Test
  void aRenamedFolderKeepsTheEditorOfAFileInIt() {
    hear(1, ActionType.WRITE, "/w/d/f", 1);
    hearMove(2, "/w/d", "/w/e", FileVersion.UNKNOWN);
    Authorship authorship = authorship(modified("/w/e/f", 0, 1));
    assertThat(users(authorship)).containsExactly(1L, 2L);
    assertThat(authorship.complete()).isTrue();
    assertThat(users(authorship(created("/w/e/other", 1)))).containsExactly(2L);
  }

  @Test
  void aChangeOfContentNeedsANoticeOfAWrite() {
    hear(1, ActionType.ATTRIBUTES, "/w/f", 2);
    assertThat(authorship(modified("/w/f", 0, 2))).isEqualTo(Authorship.NOBODY);
    assertThat(actionLog.misses()).isOne();
  }

  @Test
  void aNewMtimeIsCreditedToATouchButNotToALaterChmod() {
    for (int mtime : List.of(1, 2)) {
      var after = new Metadata(0, mtime, 0, 2, 0, 1, 0, 0, 0, 1, Metadata.FILE, 0);
      actionLog.add(
          new Feed.Write(
              "/w/f", null, Set.of(ActionType.ATTRIBUTES), author(1, 1), 0, FileVersion.of(after)));
      var change =
          new ChangeToExplain(
              Event.Type.MODIFIED, "/w/f", null, List.of("mtime", "ctime"), file(0), after, false);
      assertThat(authorship(change).by()).hasSize(mtime == 2 ? 1 : 0);
    }
  }

  @Test
  void aSignOfAnUnseenWriteLeavesTheListIncomplete() {
    hear(2, ActionType.CLOSE, "/w/mapped", 1);
    hear(1, ActionType.WRITE, "/w/mapped", 2);
    hear(1, ActionType.WRITE, "/w/changed-since", 1);
    hear(1, ActionType.WRITE, "/w/offline", 2);
    for (ChangeToExplain change :
        List.of(
            modified("/w/mapped", 0, 2),
            modified("/w/changed-since", 0, 2),
            new ChangeToExplain(
                Event.Type.MODIFIED,
                "/w/offline",
                null,
                List.of("size"),
                file(0),
                file(2),
                true))) {
      assertThat(authorship(change)).isEqualTo(new Authorship(List.of(author(1, 1)), false));
    }
  }

  @Test
  void aWriteDuringASweepIsKeptForTheNextEvent() {
    readAt = BEGAN + 1;
    hear(1, ActionType.WRITE, "/w/f", 1);
    hear(2, ActionType.WRITE, "/w/f", 2);
    assertThat(users(authorship(modified("/w/f", 0, 1)))).containsExactly(1L);
    assertThat(authorship(modified("/w/f", 1, 2)))
        .isEqualTo(new Authorship(List.of(author(2, 2)), true));
  }

  @Test
  void aNoticeThatComesAfterItsEventIsNotHeldAgainstTheNext() {
    assertThat(actionLog.authorship(List.of(modified("/w/f", 0, 1)), BEGAN, false))
        .containsExactly(Authorship.NOBODY);
    hear(1, ActionType.WRITE, "/w/f", 1);
    hear(2, ActionType.WRITE, "/w/f", 2);
    assertThat(authorship(modified("/w/f", 1, 2)))
        .isEqualTo(new Authorship(List.of(author(2, 2)), true));
  }

  @Test
  void lateNoticesWhoseStatesAreUnknownNameOnlyTheLastWriter() {
    actionLog.authorship(List.of(modified("/w/f", 0, 1)), BEGAN, false);
    actionLog.add(
        new Feed.Write(
            "/w/f", null, Set.of(ActionType.WRITE), author(1, 1), 0, FileVersion.UNKNOWN));
    hear(2, ActionType.WRITE, "/w/f", 2);

    assertThat(authorship(modified("/w/f", 1, 2)))
        .isEqualTo(new Authorship(List.of(author(2, 2)), false));
  }

  @Test
  void aLateCloseDoesNotMoveAWriteIntoTheNextEvent() {
    readAt = BEGAN + 1;
    hear(1, ActionType.WRITE, "/w/f", 1);
    hear(2, ActionType.WRITE, "/w/f", 1);
    hear(2, ActionType.CLOSE, "/w/f", 2);
    hear(3, ActionType.WRITE, "/w/f", 2);

    assertThat(users(authorship(modified("/w/f", 0, 1)))).containsExactly(1L, 2L);
    assertThat(users(authorship(modified("/w/f", 1, 2)))).containsExactly(3L);
  }

  @Test
  void theFirstWriterDuringASweepIsFoundInAShortenedTrail() {
    readAt = BEGAN + 1;
    IntStream.rangeClosed(1, 8).forEach(uid -> hear(uid, ActionType.WRITE, "/w/f", uid));
    hear(1, ActionType.WRITE, "/w/f", 9);

    assertThat(users(authorship(modified("/w/f", 0, 1)))).containsExactly(1L);
  }

  @Test
  void nobodyIsNamedWhileTheNoticesLagBehindTheEvents() {
    actionLog.authorship(List.of(modified("/w/f", 0, 1)), BEGAN, false);
    actionLog.add(
        new Feed.Write(
            "/w/f", null, Set.of(ActionType.WRITE), author(1, 1), 0, FileVersion.UNKNOWN));

    assertThat(actionLog.authorship(List.of(modified("/w/f", 1, 2)), BEGAN, false))
        .containsExactly(Authorship.NOBODY);
  }

  @Test
  void anIdleSweepThatHasHeardAllEndsTheLag() {
    actionLog.authorship(List.of(modified("/w/early", 0, 1)), BEGAN, false);
    assertThat(actionLog.isBehind()).isTrue();
    actionLog.authorship(List.of(), BEGAN, true);
    hear(1, ActionType.WRITE, "/w/f", 1);
    hear(2, ActionType.WRITE, "/w/f", 2);

    assertThat(users(authorship(modified("/w/f", 0, 2)))).containsExactly(1L, 2L);
  }

  @Test
  void manyRoutineWritersCannotPushOutAStranger() {
    IntStream.range(0, 20)
        .forEach(pid -> hear(author(pid, pid == 0 ? 7 : 0), ActionType.WRITE, "/w/f", 1));
    Authorship authorship = authorship(modified("/w/f", 0, 1));
    assertThat(authorship.by()).map(Author::pid).hasSize(8).startsWith(0L).endsWith(19L);
    assertThat(isRoutine(authorship, "user:0")).isFalse();
    assertThat(isRoutine(authorship, "user:0", "user:7")).isTrue();
    assertThat(isRoutine(authorship.incomplete(), "user:0", "user:7")).isFalse();
  }

  @Test
  void tooManyDifferentWritersLeaveTheListIncomplete() {
    IntStream.range(0, 20).forEach(uid -> hear(uid, ActionType.WRITE, "/w/f", 1));
    Authorship authorship = authorship(modified("/w/f", 0, 1));
    assertThat(users(authorship)).endsWith(19L);
    assertThat(authorship.complete()).isFalse();
  }

  @Test
  void afterALossNoListIsCompleteUntilASweepHasPassed() {
    actionLog.lose();
    List.of("/w/early", "/w/f", "/w/held").forEach(path -> hear(1, ActionType.WRITE, path, 1));
    assertThat(authorship(modified("/w/early", 0, 1)).complete()).isFalse();
    actionLog.swept(System.nanoTime() + 1, () -> Set.of("/w/held"));
    assertThat(authorship(modified("/w/f", 0, 1)).complete()).isTrue();
    assertThat(authorship(modified("/w/held", 0, 1)))
        .isEqualTo(new Authorship(List.of(author(1, 1)), false));
  }

  @Test
  void aWriterOfAnotherNameIsNotCrowdedOut() {
    hear(Authors.parse(Json.of("pid", 1L, "name", "bash")), ActionType.WRITE, "/w/f", 1);
    for (int n = 2; n <= 20; n++) {
      hear(Authors.parse(Json.of("pid", (long) n)), ActionType.WRITE, "/w/f", n);
    }

    assertThat(authorship(modified("/w/f", 0, 20)).by().get(0).name()).contains("bash");
  }

  private void hear(long uid, ActionType act, String path, int version) {
    hear(author(uid, uid), act, path, version);
  }

  private void hear(Author author, ActionType act, String path, int version) {
    actionLog.add(
        new Feed.Write(path, null, Set.of(act), author, readAt++, FileVersion.of(file(version))));
  }

  private void hearMove(long uid, String from, String to, FileVersion version) {
    actionLog.add(
        new Feed.Write(to, from, Set.of(ActionType.MOVE), author(uid, uid), readAt++, version));
  }

  private Authorship authorship(ChangeToExplain change) {
    return actionLog.authorship(List.of(change), BEGAN, true).get(0);
  }

  private static boolean isRoutine(Authorship authorship, String... entries) {
    return ExpectedAuthors.covers(
        Set.of(entries),
        Event.builder(Event.Type.MODIFIED, "w", Path.of("/w"))
            .by(authorship.by())
            .byComplete(authorship.complete())
            .build());
  }

  private static ChangeToExplain created(String path, int version) {
    return new ChangeToExplain(
        Event.Type.CREATED, path, null, List.of(), null, file(version), false);
  }

  private static ChangeToExplain modified(String path, int before, int after) {
    return new ChangeToExplain(
        Event.Type.MODIFIED, path, null, List.of("size"), file(before), file(after), false);
  }

  private static Metadata file(int version) {
    return new Metadata(version, version, 0, version, 0, 1, 0, 0, 0, 1, Metadata.FILE, 0);
  }

  private static List<Long> users(Authorship authorship) {
    return authorship.by().stream().map(author -> author.uid().orElseThrow()).toList();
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
