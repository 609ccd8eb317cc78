package dev.watchpot.deliver.mail;

import dev.watchpot.api.Listener;
import dev.watchpot.api.Options;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.listener.BuiltInType;
import dev.watchpot.deliver.listener.Surroundings;
import dev.watchpot.deliver.summary.Template;
import dev.watchpot.deliver.tls.CaFile;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads a {@code mail} listener's keys. No message of it shows a password. */
public final class MailType implements BuiltInType {
  private static final String ATOM = "[\\w!#$%&'*+/=?^`{|}~-]++";
  static final Pattern DOMAIN = Pattern.compile("[A-Za-z\\d-]++(?:\\.[A-Za-z\\d-]++)*+");
  private static final Pattern ADDRESS = Pattern.compile(ATOM + "(?:\\." + ATOM + ")*+@" + DOMAIN);
  private static final int LONGEST_ADDRESS = 254;

  @Override
  public String name() {
    return "mail";
  }

  /** Servers make new clients wait, and scan a mail before they answer for it. */
  @Override
  public Duration timeout() {
    return Duration.ofMinutes(1);
  }

  @Override
  public Role role(Options options) {
    return Role.MESSAGE;
  }

  @Override
  public boolean yieldsToPlugin() {
    return true;
  }

  @Override
  public Listener create(Options options, Surroundings surroundings) {
    options.require("to");
    List<String> to = options.list("to").stream().distinct().toList();
    if (to.isEmpty() && options.isList("to")) {
      options.reject("to", "the list is empty; give at least one address");
    }
    to.forEach(address -> check(options, "to", address));
    Optional<String> from = options.text("from");
    from.ifPresent(address -> check(options, "from", address));
    Server server = server(options);
    // Most providers let an account send only under its own address.
    Optional<String> login = Optional.ofNullable(server.user()).filter(MailType::isAddress);
    return new MailListener(
        new Composer(
            from.or(() -> login).orElse(null),
            to,
            subject(options, surroundings),
            surroundings.historyCommand()),
        new Dialer(server, CaFile.of(options).orElse(null)));
  }

  private static boolean isAddress(String text) {
    return text.length() <= LONGEST_ADDRESS && ADDRESS.matcher(text).matches();
  }

  private static void check(Options options, String key, String address) {
    if (!isAddress(address)) {
      options.reject(
          key,
          "'"
              + address
              + "' is not a mail address; write one like root@localhost, in ASCII and without a name"
              + (key.equals("to") ? ", or a list like [a@example.org, b@example.org]" : ""));
    }
  }

  private static Server server(Options options) {
    String text = options.text("server").orElse(Server.USUAL).strip();
    if (text.contains("@")) {
      options.secret("server");
    }
    try {
      return Server.parse(text);
    } catch (IllegalArgumentException e) {
      options.reject("server", Words.why(e));
      return new Server("invalid", 0, false, null, null);
    }
  }

  private static @Nullable Template subject(Options options, Surroundings surroundings) {
    try {
      Template template =
          options
              .text("subject")
              .map(text -> new Template(text, surroundings.historyCommand()))
              .orElse(null);
      if (template != null
          && template.namesAFile()
          && !Words.fold(options.text("per").orElse("")).equals("event")) {
        options.reject(
            "subject",
            "a mail tells of many events, so its subject cannot name one; use {count} or {summary}, or set 'per: event'");
      }
      return template;
    } catch (IllegalArgumentException e) {
      options.reject("subject", Words.why(e));
      return null;
    }
  }
}
