package dev.watchpot.deliver.mail;

import dev.watchpot.testing.Certificate;
import jakarta.mail.Header;
import jakarta.mail.MessagingException;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeUtility;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import org.subethamail.smtp.MessageContext;
import org.subethamail.smtp.MessageHandler;
import org.subethamail.smtp.RejectException;
import org.subethamail.smtp.auth.EasyAuthenticationHandlerFactory;
import org.subethamail.smtp.auth.LoginFailedException;
import org.subethamail.smtp.internal.server.BaseCommand;
import org.subethamail.smtp.server.SMTPServer;
import org.subethamail.smtp.server.Session;

/**
 * Real mail servers on loopback. The start of a recipient's name says how it is treated: unknown,
 * busy, hang, spam, full, or filter, which refuses a text with "evil" in it. Mail to any other name
 * is accepted.
 */
public final class Smtp implements AutoCloseable {
  private final List<SMTPServer> servers = new ArrayList<>();
  private final List<Map<String, String>> mails = new CopyOnWriteArrayList<>();
  private final Semaphore hanging = new Semaphore(0);

  final AtomicInteger texts = new AtomicInteger();

  private volatile boolean busy = true;
  private volatile boolean passwordSeen;

  /**
   * Starts a server, and returns its address.
   *
   * @param kind plain, starttls, broken-starttls, tls, misnamed-starttls or misnamed-tls
   * @param login what stands before the host
   */
  public String start(String kind, String login) throws IOException, GeneralSecurityException {
    SMTPServer.Builder builder =
        SMTPServer.port(0)
            .bindAddress(InetAddress.getByName("127.0.0.1"))
            .hostName("test")
            .insertReceivedHeaders(false)
            .authenticationHandlerFactory(new EasyAuthenticationHandlerFactory(this::logIn))
            .messageHandlerFactory(Transaction::new);
    boolean tlsFromTheStart = kind.matches("(.*-)?tls");
    if (tlsFromTheStart) {
      builder.serverSocketFactory(tls(kind));
    } else if (kind.endsWith("starttls")) {
      builder.enableTLS().startTlsSocketFactory(tls(kind));
    }
    SMTPServer server = builder.build();
    if (kind.startsWith("broken")) {
      server
          .getCommandHandler()
          .addCommand(
              new BaseCommand("STARTTLS", "") {
                @Override
                public void execute(String line, Session session) throws IOException {
                  session.sendResponse("454 4.7.0 TLS not available");
                }
              });
    }
    server.start();
    servers.add(server);
    return (tlsFromTheStart ? "smtps://" : "smtp://")
        + login
        + "127.0.0.1:"
        + server.getPortAllocated();
  }

  /** Writes the certificates for a client: right.pem, and wrong.pem of the misnamed servers. */
  public static void writeCertificates(Path folder) throws IOException, GeneralSecurityException {
    Files.writeString(folder.resolve("right.pem"), Certificate.LOOPBACK.pem());
    Files.writeString(folder.resolve("wrong.pem"), Certificate.OTHER_HOST.pem());
  }

  /** Returns each mail's decoded headers, its text, and how it came. */
  public List<Map<String, String>> mails() {
    return List.copyOf(mails);
  }

  void acceptBusyRecipients() {
    busy = false;
  }

  boolean hasSeenAPassword() {
    return passwordSeen;
  }

  boolean isHanging() {
    return hanging.hasQueuedThreads();
  }

  @Override
  public void close() {
    hanging.release(Integer.MAX_VALUE);
    servers.forEach(SMTPServer::stop);
  }

  private static SSLContext tls(String kind) throws IOException, GeneralSecurityException {
    return (kind.startsWith("misnamed") ? Certificate.OTHER_HOST : Certificate.LOOPBACK).context();
  }

  private void logIn(String user, String password, MessageContext context)
      throws LoginFailedException {
    passwordSeen = true;
    if (!user.equals("me@example.org") || !password.equals("p/+%é")) {
      throw new LoginFailedException();
    }
  }

  /** The way of one mail through a server. */
  private final class Transaction implements MessageHandler {
    private final Map<String, String> mail = new HashMap<>();
    private final List<String> recipients = new ArrayList<>();

    Transaction(MessageContext context) {
      mail.put("greeting", context.getHelo().orElse(""));
      mail.put("tls", String.valueOf(((Session) context).getSocket() instanceof SSLSocket));
      mail.put("login", String.valueOf(context.getAuthenticationHandler().isPresent()));
    }

    @Override
    public void from(String sender) {
      mail.put("sender", sender);
    }

    @Override
    public void recipient(String address) throws RejectException {
      if (address.startsWith("unknown")) {
        throw new RejectException(550, "5.1.1 no such user");
      } else if (address.startsWith("busy") && busy) {
        throw new RejectException(450, "4.2.0 come back later");
      } else if (address.startsWith("hang")) {
        hanging.acquireUninterruptibly();
      }
      recipients.add(address);
    }

    @Override
    public String data(InputStream data) throws RejectException, IOException {
      try {
        var message = new MimeMessage(null, data);
        for (Header header : Collections.list(message.getAllHeaders())) {
          mail.put(header.getName(), MimeUtility.decodeText(MimeUtility.unfold(header.getValue())));
        }
        mail.put("text", (String) message.getContent());
      } catch (MessagingException e) {
        throw new IOException(e);
      }
      texts.incrementAndGet();
      if (recipients.get(0).startsWith("spam")
          || (recipients.get(0).startsWith("filter") && mail.toString().contains("evil"))) {
        throw new RejectException(554, "5.7.1 looks like spam");
      } else if (recipients.get(0).startsWith("full")) {
        throw new RejectException(452, "4.3.1 disk full");
      }
      mail.put("recipients", String.join(",", recipients));
      mails.add(mail);
      return null;
    }

    @Override
    public void done() {}
  }
}
