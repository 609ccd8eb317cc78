package dev.watchpot.deliver.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMinutes;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.watchpot.api.Event;
import dev.watchpot.app.control.Fleet;
import dev.watchpot.app.control.FleetText;
import dev.watchpot.app.control.Page;
import dev.watchpot.format.Ecs;
import dev.watchpot.format.Encoding;
import dev.watchpot.format.Json;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FleetStatusTest {
  private static final Instant START = Instant.parse("2026-12-24T09:33:00Z");

  private final List<String> warnings = new ArrayList<>();
  private final HostList hostList = new HostList(warnings::add);

  @ParameterizedTest
  @EnumSource
  void aHostNeedsAttentionForAsLongAsItsHeartbeatsSaySo(Encoding format) {
    add(format, beat("a-1", 0).problems(List.of("/m is unreadable")));
    assertThat(fleet(1).flag("healthy")).isFalse();
    assertThat(text(1))
        .startsWith("Needs attention: web1: /m is unreadable\n")
        .containsPattern("web1 +needs attention");

    add(format, beat("a-2", 60).problems(List.of()));
    assertThat(fleet(61).flag("healthy")).isTrue();
    assertThat(text(61)).startsWith("All is well.\n1 host in the topic t.");
    assertThat(text(241)).startsWith("Needs attention: web1 is silent since 2026-12-24 09:34:00");
  }

  @Test
  void problemsOutlastTheStartOfAWatchButNotOfTheDaemon() {
    add(Encoding.JSON, beat("a-1", 0).problems(List.of("blind")));
    add(Encoding.JSON, event(Event.Type.WATCHING, "other", "a-2", 1));
    assertThat(fleet(2).flag("healthy")).isFalse();

    add(Encoding.JSON, event(Event.Type.WATCHING, "other", "b-1", 3));
    assertThat(text(4)).startsWith("Note: it is not known whether all is well on web1\n");
  }

  @ParameterizedTest
  @EnumSource
  void aHostThatStoppedOnPurposeIsANoteWithTheTime(Encoding format) {
    add(format, beat("a-1", 5).heartbeat(Duration.ZERO));
    assertThat(fleet(9_000).flag("healthy")).isTrue();
    assertThat(text(9_000))
        .startsWith("Note: web1 was stopped on purpose at 2026-12-24 09:33:05\n");
  }

  @ParameterizedTest
  @EnumSource
  void aForgottenHostIsListedWhenItIsHeardAgain(Encoding format) {
    add(format, event(Event.Type.WATCHING, "old", "a-1", 0));
    Client.Message latest = add(format, beat("a-2", 60));
    Client.Message mark = FleetForgetting.mark(hostList, "web1");
    assertThat(mark.value())
        .as("nothing new for a reader without the header")
        .isEqualTo(latest.value());
    hostList.add(mark);
    assertThat(fleet(9_000).object("hosts").fields()).isEmpty();
    assertThat(fleet(9_000).flag("healthy")).isTrue();

    add(format, beat("b-1", 30));
    assertThat(fleet(31).object("hosts").object("web1").texts("watches")).containsExactly("w");
  }

  @Test
  void forgettingAnUnknownHostNamesTheNearest() {
    add(Encoding.JSON, beat("a-1", 0));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> FleetForgetting.mark(hostList, "wbe1"))
        .withMessageEndingWith("the nearest is 'web1'");
  }

  @ParameterizedTest
  @EnumSource
  void twoHostsWithOneNameGetAWarningEvenIfTheirClocksDiffer(Encoding format) {
    for (int i = 0; i < 2; i++) {
      add(format, beat("a-" + i, i * 60).detail("long ".repeat(200)));
      add(format, beat("b-" + i, i * 60 + 600));
    }
    assertThat(text(661)).contains("name used twice");
    assertThat(warnings).singleElement().asString().contains("same name web1");
    assertThat(text(90_000)).doesNotContain("name used twice");
  }

  @Test
  void allIsNotSaidToBeWellWhileOneHostCanHideAnother() {
    for (int i = 0; i < 2; i++) {
      add(Encoding.JSON, beat("a-" + i, i * 60).problems(List.of("blind")));
      add(Encoding.JSON, beat("b-" + i, i * 60 + 1).problems(List.of()));
    }
    assertThat(text(62)).startsWith("Note: two hosts or daemons use the name web1");
  }

  @ParameterizedTest
  @EnumSource
  void allIsNotSaidToBeWellOnceAReloadHasRemovedTheWatchThatBeat(Encoding format) {
    add(format, beat("a-1", 0).problems(List.of()));
    add(format, event(Event.Type.WATCHING, "other", "a-2", 600));
    assertThat(text(9_000)).startsWith("Note: it is not known whether all is well on web1\n");
  }

  @ParameterizedTest
  @EnumSource
  void noHeartbeatIsDueFromAWatchThatStoppedAsBored(Encoding format) {
    add(format, beat("a-1", 0).problems(List.of()));
    add(format, event(Event.Type.BORED, "w", "a-2", 1).warning(true));
    assertThat(text(9_000)).as("after an alert").contains("web1 is silent");

    add(format, event(Event.Type.BORED, "w", "a-3", 2));
    assertThat(text(9_000))
        .startsWith("Note: it is not known")
        .containsPattern("web1 +no heartbeat  ");

    add(format, beat("b-1", 3));
    assertThat(text(9_000)).as("after a restart").contains("web1 is silent");
  }

  @Test
  void withoutHeartbeatsAProblemHoldsOnlyAsTheLastWord() {
    add(Encoding.JSON, event(Event.Type.HEARTBEAT, "w", "a-1", 0).problems(List.of("blind")));
    assertThat(text(9_000)).startsWith("Needs attention: web1: blind");

    add(Encoding.JSON, beat("a-2", 1).problems(List.of("blind")));
    add(Encoding.JSON, event(Event.Type.WATCHING, "other", "a-3", 600));
    assertThat(text(9_000)).startsWith("Note: it is not known");
  }

  @Test
  void restartsBacklogsAndRecordsThatComeTwiceAreNoSecondHost() {
    // The second run stops with a backlog. The third sends that, and after a failure once more.
    for (String record :
        "a-1:0 b-2:20 a-2:1 b-1:10 c-1:30 a-2:1 b-1:10 c-1:30 c-2:40".split(" ", -1)) {
      add(Encoding.JSON, beat(record.substring(0, 3), Integer.parseInt(record.substring(4))));
    }
    assertThat(text(41)).containsPattern("web1 +alive ");
    assertThat(warnings).isEmpty();
  }

  /** The file has records of release 1.1.0, and is never made anew. */
  @Test
  void theRecordsOfAnOlderReleaseAreRead() throws IOException {
    try (var in = getClass().getResourceAsStream("records-1.1.0.jsonl")) {
      for (String line : new String(in.readAllBytes(), UTF_8).lines().toList()) {
        byte[] value = line.getBytes(UTF_8);
        String host = Ecs.plain(Json.parse(value)).text("host").orElseThrow();
        hostList.add(new Client.Message(0, host.getBytes(UTF_8), value, 0));
      }
    }
    assertThat(hostList.all())
        .filteredOn(event -> event.type() == Event.Type.CREATED)
        .map(Event::path)
        .containsExactly(Path.of("/etc/f"), Path.of("/etc/f"));
    assertThat(text(2))
        .contains("old-json was stopped on purpose", "not known whether all is well on old-ecs")
        .containsPattern("old-ecs +alive");
    assertThat(text(60)).startsWith("Needs attention: old-ecs is silent");
    assertThat(warnings).isEmpty();
  }

  private Client.Message add(Encoding format, Event.Builder event) {
    var message =
        new Client.Message(0, "web1".getBytes(UTF_8), format.of(event.build()).getBytes(UTF_8), 0);
    hostList.add(message);
    return message;
  }

  private Json fleet(int second) {
    return Fleet.of(
        "t", FleetStatus.of(hostList, warnings::add, START.plusSeconds(second)), ZoneOffset.UTC);
  }

  private String text(int second) {
    Page page = Page.plain(START.plusSeconds(second));
    FleetText.write(fleet(second), page);
    return page.toString();
  }

  private static Event.Builder beat(String id, int second) {
    return event(Event.Type.HEARTBEAT, "w", id, second).heartbeat(ofMinutes(1));
  }

  private static Event.Builder event(Event.Type type, String watch, String id, int second) {
    return Event.builder(type, watch, Path.of("/w"))
        .id(id)
        .host("web1")
        .time(START.plusSeconds(second));
  }
}
