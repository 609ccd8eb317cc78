package dev.watchpot.deliver.mail.client;

import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.mail.Client;
import dev.watchpot.deliver.mail.Server;
import jakarta.mail.AuthenticationFailedException;
import jakarta.mail.MessagingException;
import jakarta.mail.SendFailedException;
import jakarta.mail.Session;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.Socket;
import java.security.cert.CertificateException;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.regex.Pattern;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import org.eclipse.angus.mail.smtp.SMTPAddressFailedException;
import org.eclipse.angus.mail.smtp.SMTPSendFailedException;
import org.eclipse.angus.mail.smtp.SMTPTransport;

/** Speaks SMTP with Angus Mail. */
public final class AngusClient implements Client {
  private static final int LONGEST_ANSWER = 300;
  private static final String LABEL = "(?!-)[A-Za-z\\d-]{1,63}(?<!-)";
  private static final Pattern FULL_NAME =
      Pattern.compile("(?=.{1,253}$)(?:" + LABEL + "\\.)+(?!\\d+$)" + LABEL);

  @Override
  public List<Refusal> send(Connection connection, Mail mail, List<String> recipients)
      throws IOException {
    Thread thread = Thread.currentThread();
    ClassLoader usual = thread.getContextClassLoader();
    // The library finds its own parts through this.
    thread.setContextClassLoader(AngusClient.class.getClassLoader());
    try {
      Session session = Session.getInstance(settings(connection, mail));
      MimeMessage message = message(session, mail);
      try (var transport = new Transport(session, connection)) {
        transport.connect(
            connection.server().startsWithTls() ? secured(connection) : connection.socket());
        transport.sendMessage(message, addresses(recipients));
      }
      return List.of();
    } catch (SendFailedException e) {
      return refusals(connection.server(), mail, e);
    } catch (MessagingException | IOException e) {
      throw new IOException(why(connection.server(), e), e);
    } finally {
      thread.setContextClassLoader(usual);
    }
  }

  private static Properties settings(Connection connection, Mail mail) {
    var settings = new Properties();
    // Left to itself, the library asks DNS for this host's name.
    settings.setProperty(
        "mail.smtp.localhost", greeting(mail.host(), connection.socket().getLocalAddress()));
    settings.setProperty("mail.smtp.starttls.enable", "true");
    settings.setProperty(
        "mail.smtp.starttls.required", String.valueOf(connection.server().password() != null));
    settings.put("mail.smtp.ssl.socketFactory", connection.tls());
    settings.setProperty(
        "mail.smtp.ssl.checkserveridentity", String.valueOf(connection.verifies()));
    settings.setProperty("mail.smtp.auth.mechanisms", "PLAIN LOGIN");
    settings.setProperty("mail.smtp.sendpartial", "true");
    settings.setProperty("mail.smtp.quitwait", "false");
    return settings;
  }

  /** RFC 5321: a client that has no full name gives its address. Strict servers insist on it. */
  private static String greeting(String host, InetAddress address) {
    if (FULL_NAME.matcher(host).matches()) {
      return host;
    }
    String number = address.getHostAddress().replaceFirst("%.*", "");
    return (address instanceof Inet6Address ? "[IPv6:" : "[") + number + "]";
  }

  private static Socket secured(Connection connection) throws IOException {
    Server server = connection.server();
    var socket =
        (SSLSocket)
            connection.tls().createSocket(connection.socket(), server.host(), server.port(), true);
    if (connection.verifies()) {
      SSLParameters parameters = socket.getSSLParameters();
      // The rules for names that the library applies after STARTTLS.
      parameters.setEndpointIdentificationAlgorithm("LDAPS");
      socket.setSSLParameters(parameters);
    }
    socket.startHandshake();
    return socket;
  }

  private static MimeMessage message(Session session, Mail mail) throws MessagingException {
    var message =
        new MimeMessage(session) {
          @Override
          protected void updateMessageID() throws MessagingException {
            setHeader("Message-ID", mail.id());
          }
        };
    message.setFrom(new InternetAddress(mail.from()));
    message.setRecipients(MimeMessage.RecipientType.TO, addresses(mail.to()));
    message.setSubject(mail.subject(), "UTF-8");
    // RFC 3834: no out-of-office reply is wanted.
    message.setHeader("Auto-Submitted", "auto-generated");
    message.setText(mail.text(), "UTF-8");
    message.saveChanges();
    return message;
  }

  private static InternetAddress[] addresses(List<String> texts) throws AddressException {
    return InternetAddress.parse(String.join(",", texts));
  }

  /** Returns the refused recipients, or throws if it is the mail itself that was refused. */
  private static List<Refusal> refusals(Server server, Mail mail, SendFailedException failure)
      throws IOException {
    if (failure instanceof SMTPSendFailedException sending && sending.getReturnCode() != 250) {
      String problem =
          sending.getReturnCode() < 0
              ? server + " hung up"
              : server + " answered " + brief(failure) + mail.advice(brief(failure));
      if (sending.getCommand().equals(".") && sending.getReturnCode() > 0) {
        throw new TextRefused(problem, sending.getReturnCode() / 100 == 5);
      }
      throw new IOException(problem, failure);
    }
    List<Refusal> refusals = new ArrayList<>();
    for (Throwable next = failure; next != null; next = next.getCause()) {
      if (next instanceof SMTPAddressFailedException one) {
        // RFC 5321: to a recipient, 552 means "too many for one mail".
        int code = one.getReturnCode();
        refusals.add(
            new Refusal(one.getAddress().getAddress(), code / 100 == 5 && code != 552, brief(one)));
      }
    }
    boolean sent =
        failure.getValidSentAddresses() != null && failure.getValidSentAddresses().length > 0;
    boolean allRefused =
        failure.getValidUnsentAddresses() != null
            && !refusals.isEmpty()
            && failure.getValidUnsentAddresses().length + failure.getInvalidAddresses().length
                == refusals.size();
    if (!sent && !allRefused) {
      throw new IOException(why(server, failure), failure);
    }
    return refusals;
  }

  private static String why(Server server, Exception failure) {
    Throwable last = failure;
    boolean untrusted = false;
    while (last.getCause() != null) {
      last = last.getCause();
      untrusted |= last instanceof CertificateException;
    }
    if (untrusted) {
      return "the certificate of "
          + server
          + " is not trusted ("
          + brief(last)
          + "); use the name that it has, and give a private CA as ca-file";
    } else if (failure instanceof AuthenticationFailedException) {
      return server + " refused the login: " + server.withoutPassword(brief(failure));
    } else if (Words.why(failure).startsWith("STARTTLS is required")) {
      return server + " offers no STARTTLS, and a password needs TLS; try smtps, or another port";
    }
    return "cannot send through " + server + ": " + brief(last);
  }

  /** A server's words go into the log, so they become one short line. */
  private static String brief(Throwable failure) {
    String line = Words.why(failure).replaceAll("[\\p{Cc}\\s]+", " ").strip();
    return line.length() > LONGEST_ANSWER ? line.substring(0, LONGEST_ANSWER) + "..." : line;
  }

  /** Logs in over a socket that is already open. */
  private static final class Transport extends SMTPTransport {
    private final Server server;
    private final boolean needsTls;

    Transport(Session session, Connection connection) {
      super(session, null);
      server = connection.server();
      needsTls = connection.needsTls();
    }

    /** A server with a broken certificate file offers STARTTLS, and then turns it down. */
    @Override
    protected void startTLS() throws MessagingException {
      try {
        super.startTLS();
      } catch (MessagingException e) {
        // After any other failure, such as a certificate that is not trusted, the code is 220.
        if (needsTls || getLastReturnCode() < 450) {
          throw e;
        }
      }
    }

    @Override
    protected synchronized boolean protocolConnect(
        String host, int port, String user, String password) throws MessagingException {
      return super.protocolConnect(server.host(), server.port(), server.user(), server.password());
    }

    @Override
    public synchronized void close() {
      try {
        super.close();
      } catch (MessagingException e) {
        // The server has answered for the mail, and a failed goodbye must not send it again.
      }
    }
  }
}
