package dev.watchpot.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Attributes;
import dev.watchpot.api.Event;
import dev.watchpot.api.Stat;
import dev.watchpot.base.path.Names;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EcsTest {
  private final Event.Builder event = Samples.event(Event.Type.CREATED, Path.of("/f"));

  @ParameterizedTest
  @CsvSource({"0755,,", "1777,,", "4755,true,", "2755,,true", "6755,true,true"})
  void setuidAndSetgidAreThereOnlyWhenTrue(String mode, Boolean setuid, Boolean setgid)
      throws IOException {
    event.after(
        new Stat(0, Instant.EPOCH, Instant.EPOCH, Integer.parseInt(mode, 8), 0, 0, null, null));
    Map<String, ?> file = document(event.build()).object("file").fields();
    assertThat(file.get("setuid")).isEqualTo(setuid);
    assertThat(file.get("setgid")).isEqualTo(setgid);
  }

  @Test
  void theLargestInodeComesWholeOutOfTheJournal() throws IOException {
    byte[] saved = EventJson.of(event.inode(-1).build()).getBytes(UTF_8);
    assertThat(
            document(EventParser.event(saved, FileSystems.getDefault()))
                .object("file")
                .text("inode"))
        .contains("18446744073709551615");
  }

  @Test
  void anXattrWhoseNameIsEscapedTakesNoOthersField() throws IOException {
    Map<String, String> xattrs =
        Map.of(Names.decode(new byte[] {(byte) 0xFF}), "raw", "\\xff", "text");
    event
        .after(Samples.stat(1))
        .attributesAfter(new Attributes(null, null, List.of(), null, List.of(), xattrs));
    assertThat(document(event.build()).object("watchpot").object("after").object("xattrs"))
        .isEqualTo(Json.of("\\xff", "text", "\\xff~", "raw"));
  }

  private static Json document(Event event) throws IOException {
    return Json.parse(Ecs.of(event).getBytes(UTF_8));
  }
}
