package dev.watchpot.deliver.mail;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.summary.Summary;
import dev.watchpot.deliver.summary.Template;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Makes one mail of any number of events. */
record Composer(
    @Nullable String from, List<String> to, @Nullable Template subject, String historyCommand) {
  private static final int MAX_LINES = 60;
  private static final int MAX_CHARACTERS = 50_000;
  private static final int LONGEST_SUBJECT = 120;

  Client.Mail mail(List<Event> events) {
    Summary summary = Summary.of(events, historyCommand);
    return mail(events, subject(events, summary), text(summary));
  }

  /** Returns what to try in place of a mail that a filter may have refused. */
  List<Client.Mail> plainer(List<Event> events, Client.Mail refused) {
    var summary = new Summary(historyCommand);
    events.forEach(event -> summary.add(event.toBuilder().diff("").build()));
    if (summary.isTest()) {
      return List.of();
    }
    String text = text(summary);
    String note = "\nThe mail server refused the full text, so this mail has no ";
    // A subject from the config may quote the very thing that was refused.
    Client.Mail counts =
        mail(events, usualSubject(summary), summary.counts() + note + "file names.\n");
    return text.equals(refused.text())
        ? List.of(counts)
        : List.of(mail(events, refused.subject(), text + note + "diffs.\n"), counts);
  }

  private Client.Mail mail(List<Event> events, String title, String text) {
    Event first = events.get(0);
    String host = MailType.DOMAIN.matcher(first.host()).matches() ? first.host() : "localhost";
    return new Client.Mail(
        "<"
            + first.id().replaceAll("[^\\w-]", "_")
            + "."
            + events.size()
            // Two listeners may send the same events to one mailbox.
            + "."
            + Integer.toHexString(to.hashCode())
            + "@"
            + host
            + ">",
        host,
        requireNonNullElse(from, "watchpot@" + host),
        to,
        oneLine(title),
        text);
  }

  private String subject(List<Event> events, Summary summary) {
    return subject == null
        ? usualSubject(summary)
        : (summary.isTest() ? "[Test] " : "") + subject.fill(events, UnaryOperator.identity());
  }

  private static String usualSubject(Summary summary) {
    return "[Watchpot] " + summary.warning().orElseGet(summary::overview);
  }

  private String text(Summary summary) {
    String page = summary.page(MAX_LINES, MAX_CHARACTERS, String::length);
    // The usual subject has the warning already.
    return subject == null && summary.warning().isPresent()
        ? page.substring(page.indexOf('\n') + 1)
        : page;
  }

  private static String oneLine(String text) {
    // A mail reader would decode what follows "=?", and a file's name could hide anything there.
    String line = Names.printable(text.strip().lines().findFirst().orElse("")).replace("=?", "= ?");
    return Words.cut(line, LONGEST_SUBJECT);
  }
}
