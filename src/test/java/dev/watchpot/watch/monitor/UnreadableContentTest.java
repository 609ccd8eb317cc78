package dev.watchpot.watch.monitor;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Watch;
import dev.watchpot.format.EventText;
import dev.watchpot.testing.Logged;
import java.nio.file.Files;
import java.nio.file.attribute.FileTime;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class UnreadableContentTest {
  @RegisterExtension final Logged logged = new Logged();
  private final Rig rig = new Rig();

  @ParameterizedTest
  @CsvSource({"NONE, 1", "PUBLIC, 1", "NONE, 17000000"})
  void itIsWarnedOfOnceAndEachEventSaysSo(Watch.Diff diff, int size) throws Exception {
    rig.watch.compare(Watch.Compare.CONTENT).diff(diff);
    rig.chmod("", "rwx------");
    rig.disk.refuseReading("/w/a", "/w/b");
    Stream.of("a", "b", "fine").forEach(name -> rig.write(name, "x".repeat(size)));
    rig.runOnce();
    assertThat(logged.lines())
        .singleElement()
        .asString()
        .startsWith(
            "WARN [watch] cannot read the content of /w/a (permission denied) and of 1 more file");

    rig.time.advance(ofSeconds(1));
    rig.write("a", "y".repeat(size));
    rig.grow("a", 1, 2);
    logged.lines().clear();

    assertThat(rig.run(ofSeconds(3))).hasSize(4);
    assertThat(rig.events.subList(1, 4))
        .allMatch(event -> event.reason().equals(Optional.of("unreadable")));
    assertThat(EventText.of(rig.events.get(1))).contains("content unreadable");
    assertThat(logged.lines()).hasSize(1);
  }

  @ParameterizedTest
  @CsvSource({"2, modified", "1, attributes"})
  void anEditBehindAChmodIsFoundOnceTheFileCanBeReadAgain(String text, String event) {
    rig.watch.compare(Watch.Compare.CONTENT);
    rig.write("f", "1");
    rig.at(
        0.5,
        () -> {
          rig.edit(
              "f",
              file -> {
                FileTime mtime = Files.getLastModifiedTime(file);
                Files.setLastModifiedTime(Files.writeString(file, text), mtime);
              });
          rig.chmod("f", "rw-------");
          rig.disk.refuseReading("/w/f");
        });
    rig.at(1.5, () -> rig.chmod("f", "rw-r--r--"));
    rig.at(1.5, rig.disk::refuseReading);

    assertThat(rig.run(ofSeconds(4)))
        .containsExactly("0 watching", "1 attributes f", "2 " + event + " f");
  }
}
