package dev.watchpot.deliver.mail;

import static java.util.Objects.requireNonNullElse;

import dev.watchpot.api.Event;
import dev.watchpot.base.path.Names;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.listener.TestableListener;
import dev.watchpot.deliver.summary.Summary;
import dev.watchpot.deliver.summary.Template;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Makes one mail of any number of events. */
record Composer(
    @Nullable String from, List<String> to, @Nullable Template subject, String historyCommand) {
  private static final int MAX_LINES = 60;
  private static final int MAX_CHARACTERS = 50_000;
  private static final int LONGEST_SUBJECT = 120;

  Client.Mail mail(List<Event> events) {
    Event first = events.get(0);
    String host = MailType.DOMAIN.matcher(first.host()).matches() ? first.host() : "localhost";
    Summary summary = Summary.of(events, historyCommand);
    String page = summary.page(MAX_LINES, MAX_CHARACTERS, String::length);
    Optional<String> warning = summary.warning();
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
        oneLine(
            subject != null
                ? subject.fill(events, UnaryOperator.identity())
                : first.watch().equals(TestableListener.WATCH)
                    ? "[Watchpot] A test message from " + host
                    : "[Watchpot] " + warning.orElseGet(summary::overview)),
        // The usual subject has the warning already.
        subject == null && warning.isPresent() ? page.substring(page.indexOf('\n') + 1) : page);
  }

  private static String oneLine(String text) {
    // A mail reader would decode what follows "=?", and a file's name could hide anything there.
    String line = Names.printable(text.strip().lines().findFirst().orElse("")).replace("=?", "= ?");
    return Words.cut(line, LONGEST_SUBJECT);
  }
}
