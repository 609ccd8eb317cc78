package dev.watchpot.deliver.summary;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.format.Json;
import java.util.List;
import java.util.regex.Pattern;

/** A message in the form that a service takes. No name in it is a mention, a link or markup. */
public enum Chat {
  SLACK(4_000),
  DISCORD(2_000),
  /** Teams takes 28 KB, but is known to count two bytes for a character. */
  TEAMS(13_000),
  /** What goes beyond 4,096 bytes is an attachment to ntfy. */
  TEXT(4_095);

  /** These end many names and no domain, so such names can still be copied. */
  private static final String USUAL_ENDINGS =
      "bak|cfg|conf|crt|css|csv|gz|html|ini|jar|jpg|js|json|key|list|lock|log|old|pdf|pem|php|png|pyc|service|socket|sql|tar|timer|tmp|toml|txt|xml|yaml|yml";

  /** The last character before a mention, a link or a date of a card could be recognized. */
  private static final Pattern LINK_START =
      Pattern.compile(
          "@(?=[^\\s@])|:(?=//)|\\{(?=\\{)|(?<=(?i:www))\\.|(?<=\\d)\\.(?=\\d{1,3}\\.\\d{1,3}\\.\\d)"
              + "|(?<=[^\\s./])[.\\u3002](?=\\p{L}{2})(?!(?:"
              + USUAL_ENDINGS
              + ")(?!\\p{L}))");

  private static final String ZERO_WIDTH_SPACE = Character.toString(0x200B);
  private static final String NO_BREAK_SPACE = Character.toString(0xA0);

  private final int limit;

  Chat(int limit) {
    this.limit = limit;
  }

  /** Returns the body of a request, as long as the service allows. */
  public String body(Summary message) {
    return body(message, limit);
  }

  /** Returns a body for a receiver that has found the usual one too large. */
  public String shortBody(Summary message) {
    return body(message, limit / 4);
  }

  private String body(Summary message, int budget) {
    String content = content(message.page(Summary.LINES, budget, this::size));
    return switch (this) {
      case SLACK ->
          Json.of("text", content, "parse", "none", "unfurl_links", false, "unfurl_media", false)
              .toString();
      case DISCORD ->
          Json.of("content", content, "allowed_mentions", Json.of("parse", List.of())).toString();
      case TEAMS, TEXT -> content;
    };
  }

  private int size(String text) {
    return this == SLACK || this == DISCORD
        ? content(text).length()
        : content(text).getBytes(UTF_8).length;
  }

  /** Returns the part of a body that the limit applies to. */
  private String content(String text) {
    return switch (this) {
      // Slack makes links even in a block of code, and its imitators act on a bare @here.
      case SLACK ->
          code(withoutLinks(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;"));
      case DISCORD -> code(text);
      case TEAMS -> card(withoutLinks(text));
      case TEXT -> withoutLinks(text);
    };
  }

  /**
   * The last line is left as it is, since its command must work when it is copied. Its path is from
   * the config.
   */
  private static String withoutLinks(String text) {
    int end = text.lastIndexOf("\n" + Summary.LAST_LINE);
    return LINK_START
            .matcher(end < 0 ? text : text.substring(0, end))
            .replaceAll("$0" + ZERO_WIDTH_SPACE)
        + (end < 0 ? "" : text.substring(end));
  }

  /** No service has a way to escape a backtick in a block of code. */
  private static String code(String text) {
    return "```\n" + text.stripTrailing().replace("`", "\\x60") + "\n```";
  }

  private static String card(String text) {
    Json card =
        Json.of(
            "type",
            "AdaptiveCard",
            "version",
            "1.2",
            "msteams",
            Json.of("width", "Full"),
            "body",
            text.lines().map(Chat::row).toList());
    Json attachment =
        Json.of("contentType", "application/vnd.microsoft.card.adaptive", "content", card);
    return Json.of("type", "message", "attachments", List.of(attachment)).toString();
  }

  /** A TextRun knows no Markdown, unlike a TextBlock. Plain spaces would run together. */
  private static Json row(String line) {
    String text = line.isEmpty() ? NO_BREAK_SPACE : line.replace("  ", NO_BREAK_SPACE + " ");
    Json run = Json.of("type", "TextRun", "fontType", "Monospace", "text", text);
    return Json.of("type", "RichTextBlock", "spacing", "None", "inlines", List.of(run));
  }
}
