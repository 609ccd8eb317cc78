package dev.watchpot.deliver.summary;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.watchpot.api.Event;
import dev.watchpot.format.Json;
import dev.watchpot.testing.Samples;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class ChatTest {
  @ParameterizedTest
  @ValueSource(strings = {"<&>", "`", "@a", "\"", "€", "😀", "a.io "})
  void theLimitsHoldAfterEscaping(String piece) throws IOException {
    Event edit =
        Samples.event(Event.Type.MODIFIED, Path.of("/f"))
            .diff(("+" + piece.repeat(100) + "\n").repeat(5_000))
            .build();
    Summary names =
        summary(
            IntStream.range(0, 30)
                .mapToObj(
                    n ->
                        Samples.created("/" + n + piece.repeat(50)).toBuilder()
                            .notable(true)
                            .build())
                .toList());
    for (Summary message : List.of(names, summary(List.of(edit)))) {
      assertThat(json(Chat.SLACK, message).text("text").orElseThrow()).hasSizeBetween(1_000, 4_000);
      assertThat(json(Chat.DISCORD, message).text("content").orElseThrow())
          .hasSizeBetween(500, 2_000);
      assertThat(Chat.TEAMS.body(message).getBytes(UTF_8)).hasSizeBetween(1_000, 14_000);
      assertThat(Chat.TEXT.body(message).getBytes(UTF_8)).hasSizeBetween(1_000, 4_096);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"SLACK", "TEAMS", "TEXT"})
  void nothingLooksLikeAMentionOrALink(Chat chat) {
    String diff =
        "+@here https://host/x example.com bücher.рф a.zip www.txt 192.0.2.1 {{DATE(x)}} /etc/nginx.conf";
    String body =
        chat.body(
            summary(List.of(Samples.event(Event.Type.MODIFIED, Path.of("/f")).diff(diff).build())));
    assertThat(body)
        .doesNotContain("@here", "://", "e.com", "r.рф", "a.zip", "www.txt", "192.0.2.1", "{{DATE")
        .contains("/etc/nginx.conf");
    assertThat(body.replace(Character.toString(0x200B), "")).contains(diff);
  }

  @Test
  void aNameStaysInItsBlockOfCode() throws IOException {
    Summary message = created("/```<!channel>&");
    assertThat(json(Chat.SLACK, message).text("text").orElseThrow())
        .startsWith("```\n")
        .endsWith("/\\x60\\x60\\x60&lt;!channel&gt;&amp;\n```");
    assertThat(Chat.DISCORD.body(message))
        .endsWith("\\\\x60<!channel>&\\n```\",\"allowed_mentions\":{\"parse\":[]}}");
  }

  @Test
  void aCardHoldsOnlyTextThatIsNoMarkdown() throws IOException {
    Json attachment = json(Chat.TEAMS, created("/[a](b)**")).objects("attachments").get(0);
    assertThat(attachment.text("contentType")).contains("application/vnd.microsoft.card.adaptive");
    assertThat(attachment.object("content").objects("body"))
        .flatMap(row -> row.objects("inlines"))
        .allMatch(run -> run.text("type").orElseThrow().equals("TextRun"))
        .anyMatch(run -> run.text("text").orElseThrow().endsWith("/[a](b)**"));
  }

  private static Summary created(String path) {
    return summary(List.of(Samples.created(path)));
  }

  private static Json json(Chat chat, Summary message) throws IOException {
    return Json.parse(chat.body(message).getBytes(UTF_8));
  }

  private static Summary summary(List<Event> events) {
    return Summary.of(events, "");
  }
}
