package dev.watchpot.watch.monitor;

import static java.time.Duration.ofHours;
import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.base.path.Names;
import dev.watchpot.schedule.Scheduler;
import dev.watchpot.testing.Logged;
import dev.watchpot.watch.planned.CommandLock;
import dev.watchpot.watch.planned.Window;
import dev.watchpot.watch.planned.Windows;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PlannedTest {
  @RegisterExtension final Logged logged = new Logged();
  private final Rig rig = new Rig();
  private long ids;

  @Test
  void onlyWhatChangedInsideAloneIsPlannedWheneverItSettles() {
    rig.watch.interval(ofSeconds(10)).settle(ofSeconds(5));
    rig.at(1, () -> write("before", "both", "first outside"));
    rig.at(2, () -> open("deploy", ofHours(1)));
    rig.at(3, () -> write("inside", "both", "first inside"));
    rig.at(3.8, () -> rig.windows.beginClosing(window -> true));
    rig.at(3.9, () -> write("while it closes"));
    rig.at(4, () -> rig.running().sweepNow());
    rig.at(4.5, () -> rig.windows.close(rig.windows.list()));
    rig.at(4.6, () -> write("after"));
    rig.at(4.7, () -> rig.write("first inside", "again"));
    assertThat(rig.run(ofMinutes(1)).stream().filter(line -> line.contains("planned")))
        .containsExactly("9 created inside planned deploy");
    assertThat(rig.events).hasSize(8);
  }

  @Test
  void aWindowCoversItsPathsAndBothEndsOfAMove() {
    Stream.of("in", "out").forEach(name -> rig.edit(name, Files::createDirectory));
    write("out/f", "in/g");
    rig.at(0.1, () -> open("work", ofHours(1), "/w/in"));
    rig.at(0.5, () -> rig.move("out/f", "in/f"));
    rig.at(0.6, () -> rig.move("in/g", "in/h"));
    assertThat(rig.run(ofSeconds(3)))
        .containsExactly(
            "0 watching", "1 moved out/f -> in/f", "1 moved in/g -> in/h planned work");
  }

  @Test
  void afterItsTimeIsUpTheCtimesDecide() {
    write("early", "late");
    rig.watch.interval(ofSeconds(10));
    rig.at(1, () -> open("work", ofSeconds(4)));
    rig.at(3, () -> rig.write("early", "2"));
    rig.at(6, () -> Stream.of("late", "new").forEach(name -> rig.write(name, "2")));
    assertThat(rig.run(ofSeconds(15)))
        .containsExactly(
            "0 watching", "10 modified early planned work", "10 modified late", "10 created new");
    assertThat(logged.lines())
        .last()
        .isEqualTo("INFO planned work 'work' has ended, since its time is up");
  }

  @Test
  void offlineChangesArePlannedOnlyIfTheWindowCoveredAllOfTheDowntime() {
    rig.at(0.5, () -> open("work", ofMinutes(1)));
    rig.run(ofSeconds(2));
    write("covered");
    assertThat(rig.run(ofSeconds(2))).contains("0 created covered offline planned work");
    write("not covered");
    rig.time.advance(ofMinutes(1));
    assertThat(rig.run(ofSeconds(2))).contains("0 created not covered offline");
  }

  @Test
  void aRestartDoesNotMakeAnEarlierChangePlanned() {
    rig.watch.settle(ofSeconds(5));
    rig.at(0.5, () -> write("earlier"));
    rig.at(1.5, () -> open("work", ofHours(1)));
    rig.run(ofSeconds(3));
    assertThat(rig.run(ofSeconds(9))).containsExactly("0 watching", "5 created earlier offline");
  }

  @Test
  void whatAnOutageHidIsNotPlanned() {
    rig.edit("d", Files::createDirectory);
    rig.at(0.5, () -> rig.disk.fail("/w/d"));
    rig.at(1.5, () -> write("d/f"));
    rig.at(2.5, () -> open("work", ofHours(1)));
    rig.at(4.5, rig.disk::fail);
    assertThat(rig.run(ofSeconds(9))).endsWith("5 created d/f");
  }

  @Test
  void aClockThatIsSetBackKeepsNoWindowOpen() {
    rig.at(0.5, () -> open("work", ofSeconds(5)));
    rig.at(1.5, () -> rig.time.jump(ofSeconds(-30)));
    rig.run(ofSeconds(9));
    assertThat(rig.windows.list()).isEmpty();
  }

  @Test
  void windowsSurviveARestartUnlessTheirCommandIsGone(@TempDir Path state) throws Exception {
    Supplier<Windows> start =
        () -> new Windows(state, Scheduler.blocking(rig.time), rig.time, () -> {});
    Instant now = rig.time.now();
    String odd = Names.decode(new byte[] {'/', (byte) 0xFF, '\n'});
    var timed = new Window(1, "a \"label\"", List.of(odd), now, now.plusSeconds(9), "root", null);
    var command =
        new Window(
            2, "b", List.of(), now, now.plusSeconds(9), "root", CommandLock.file(state).toString());
    try (CommandLock running = CommandLock.hold(state, 2)) {
      Stream.of(timed, command).forEach(start.get()::open);
      assertThat(start.get().list()).containsExactly(timed, command);
    }
    assertThat(start.get().list()).containsExactly(timed);
    Files.writeString(state.resolve("windows"), "{");
    assertThat(start.get().list()).isEmpty();
  }

  private void write(String... names) {
    Stream.of(names).forEach(name -> rig.write(name, "" + rig.time.elapsed()));
  }

  private void open(String label, Duration length, String... paths) {
    Instant now = rig.time.now();
    rig.windows.open(new Window(++ids, label, List.of(paths), now, now.plus(length), "root", null));
    rig.running().sweepNow();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aSettlingChangeKeepsItsLabelOverARestartOrAReload(boolean reloads) {
    rig.watch.settle(ofSeconds(5));
    rig.reloads = reloads;
    rig.at(0.5, () -> write("earlier"));
    rig.at(1.5, () -> open("work", ofHours(1)));
    rig.at(1.6, () -> write("inside", "again"));
    rig.at(2.5, () -> rig.windows.close(rig.windows.list()));
    rig.run(ofSeconds(3));
    rig.write("again", "after the window");

    assertThat(rig.run(ofSeconds(9)))
        .map(line -> line.replace(" offline", ""))
        .containsExactlyInAnyOrder(
            "0 watching", "5 created again", "5 created earlier", "5 created inside planned work");
  }

  @Test
  void aSweepThatIsTooSlowForTheEndOfAWindowGoesByTheCtimes() {
    write("early", "late");
    rig.watch.interval(ofSeconds(60));
    rig.at(1, () -> open("work", ofHours(1)));
    rig.at(2, () -> write("early"));
    rig.at(3, () -> rig.windows.beginClosing(window -> true));
    rig.at(4, () -> write("late"));
    rig.at(23, () -> rig.windows.close(rig.windows.list()));

    assertThat(rig.run(ofSeconds(70)))
        .containsExactly("0 watching", "60 modified early planned work", "60 modified late");
  }

  /** On this disk, a chmod leaves the ctime as it was. */
  @Test
  void afterItsLastSweepAWindowLabelsNothingWhateverTheCtimesSay() {
    write("f");
    rig.at(0.2, () -> open("work", ofHours(1)));
    rig.at(1.2, () -> rig.windows.beginClosing(window -> true));
    rig.at(1.3, () -> rig.running().sweepNow());
    rig.at(1.4, () -> rig.windows.close(rig.windows.list()));
    rig.at(1.5, () -> rig.chmod("f", "rwx------"));

    assertThat(rig.run(ofSeconds(3))).containsExactly("0 watching", "2 attributes f");
  }
}
