package dev.watchpot.deliver.mail;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.watchpot.base.text.Redactor;
import java.net.URLDecoder;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A mail server, and how to log in there.
 *
 * @param startsWithTls whether TLS comes before the greeting, rather than by STARTTLS
 */
public record Server(
    String host,
    int port,
    boolean startsWithTls,
    @Nullable String user,
    @Nullable String password) {
  static final String USUAL = "smtp://localhost:25";

  /** A user's name is often an address, so the host is what follows the last at sign. */
  private static final Pattern FORM =
      Pattern.compile(
          "(?i)smtp(?<tls>s)?://(?:(?<user>[^:]+):(?<password>.+)@)?"
              + "(?:(?<name>[\\w.-]+)|\\[(?<number>[\\da-f:.]+)])(?::(?<port>\\d{1,5}))?/?");

  /** Reads an address, or throws with words that quote none of it. */
  static Server parse(String text) {
    Matcher parts = FORM.matcher(text);
    if (!parts.matches()) {
      throw new IllegalArgumentException(
          "it is not a mail server's address; write it like smtp://mail.example.org:587, or with smtps, and put any USER:PASSWORD@ before the host");
    }
    boolean tls = parts.group("tls") != null;
    int port = parts.group("port") != null ? Integer.parseInt(parts.group("port")) : tls ? 465 : 25;
    if (port < 1 || port > 65_535) {
      throw new IllegalArgumentException("its port is not between 1 and 65535");
    }
    return new Server(
        parts.group(parts.group("name") != null ? "name" : "number"),
        port,
        tls,
        decode(parts.group("user")),
        decode(parts.group("password")));
  }

  private static @Nullable String decode(@Nullable String text) {
    try {
      return text == null ? null : URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("its login has a stray percent sign; write that as %25");
    }
  }

  /**
   * Masks the password in a server's answer, which may repeat what it was sent. PLAIN sends it
   * behind the user's name.
   */
  public String withoutPassword(String answer) {
    String login = "\0" + user + "\0" + password;
    return password == null
        ? answer
        : new Redactor(List.of(password), List.of(login, user + login)).redact(answer);
  }

  /** Leaves out the login. */
  @Override
  public String toString() {
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
  }
}
