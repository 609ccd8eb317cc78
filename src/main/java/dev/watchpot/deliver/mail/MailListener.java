package dev.watchpot.deliver.mail;

import static java.util.stream.Collectors.joining;

import dev.watchpot.api.BatchListener;
import dev.watchpot.api.DeliveryException;
import dev.watchpot.api.Event;
import dev.watchpot.deliver.listener.TestableListener;
import java.io.IOException;
import java.net.Socket;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/** Sends a mail, and sends it again only to the recipients that have not got it. */
final class MailListener implements TestableListener {
  private static final Duration PAUSE_FOR_SOME = Duration.ofMinutes(1);

  /** Enough for greylisting. Meanwhile, the other recipients' next mail waits. */
  private static final int TRIES_FOR_SOME = 15;

  /** If even the counts are refused, the cause is hardly the text, so most retries skip them. */
  private static final int PLAINER_EVERY = 10;

  private final Composer composer;
  private final Dialer dialer;

  /** The last mail's id, who has it, and the tries since the first of them got it. */
  private String id = "";

  private final List<String> delivered = new ArrayList<>();
  private int tries;
  private int textRefusals;

  MailListener(Composer composer, Dialer dialer) {
    this.composer = composer;
    this.dialer = dialer;
  }

  @Override
  public BatchListener copy() {
    return new MailListener(composer, dialer.copy());
  }

  @Override
  public void onBatch(List<Event> events)
      throws IOException, DeliveryException, InterruptedException, GeneralSecurityException {
    Client.Mail mail = composer.mail(events);
    if (!mail.id().equals(id)) {
      startOver(mail.id());
    }
    try {
      send(mail);
    } catch (Client.TextRefused refusal) {
      // After a first temporary refusal, the next try will most likely get the full text through.
      boolean triesPlainer =
          textRefusals % PLAINER_EVERY == 0 && (refusal.isFinal || textRefusals > 0);
      boolean sent = triesPlainer && sendOneOf(composer.plainer(events, mail));
      if (!sent) {
        textRefusals++;
        throw refusal;
      }
    }
  }

  private boolean sendOneOf(List<Client.Mail> mails)
      throws IOException, DeliveryException, InterruptedException, GeneralSecurityException {
    for (Client.Mail mail : mails) {
      try {
        send(mail);
        return true;
      } catch (Client.TextRefused e) {
        // The answer to the full text is the one for the log.
      }
    }
    return false;
  }

  private void send(Client.Mail mail)
      throws IOException, DeliveryException, InterruptedException, GeneralSecurityException {
    List<String> left = new ArrayList<>(mail.to());
    left.removeAll(delivered);
    Client client = Client.load();
    Client.Connection connection = dialer.dial();
    List<Client.Refusal> refusals;
    try (Socket socket = connection.socket()) {
      refusals = client.send(connection, mail, left);
    }
    if (refusals.isEmpty()) {
      startOver("");
      return;
    }
    refusals.forEach(refusal -> left.remove(refusal.recipient()));
    delivered.addAll(left);
    throw failure(connection.server(), mail, refusals);
  }

  private DeliveryException failure(
      Server server, Client.Mail mail, List<Client.Refusal> refusals) {
    String problem =
        refusals.stream()
            .map(refusal -> refusal.recipient() + " (" + refusal.answer() + ")")
            .collect(
                joining(
                    ", ",
                    server + " refused ",
                    delivered.isEmpty() ? "" : "; the other recipients got the mail"));
    if (delivered.isEmpty()) {
      // Most likely the server does not relay for this host, which somebody can mend.
      return DeliveryException.retryAfter(problem + mail.advice(problem), Duration.ZERO);
    } else if (refusals.stream().allMatch(Client.Refusal::isFinal) || ++tries >= TRIES_FOR_SOME) {
      startOver("");
      return DeliveryException.permanent(problem);
    }
    // A pause that is asked for also keeps the events together, so the mail stays the same.
    return DeliveryException.retryAfter(problem, PAUSE_FOR_SOME);
  }

  private void startOver(String next) {
    id = next;
    delivered.clear();
    tries = 0;
    textRefusals = 0;
  }
}
