package dev.watchpot.deliver.mail;

import dev.watchpot.base.jars.ClientLoader;
import java.io.IOException;
import java.net.Socket;
import java.util.List;
import javax.net.ssl.SSLSocketFactory;

/** What Watchpot needs of a mail library, in terms that do not load it. */
public interface Client {
  /** A mail of plain text, and the name of the host that sends it. */
  record Mail(String id, String host, String from, List<String> to, String subject, String text) {
    /** Returns what to add to a server's answer, if that is about the sender. */
    public String advice(String answer) {
      return answer.contains(from) || answer.matches("(?i).*(sender|send ?as).*")
          ? "; set 'from' to a full address that this server lets you use"
          : "";
    }
  }

  /** The server has read the text, and has not taken it for anybody. */
  final class TextRefused extends IOException {
    private static final long serialVersionUID = 1;

    final boolean isFinal;

    public TextRefused(String problem, boolean isFinal) {
      super(problem);
      this.isFinal = isFinal;
    }
  }

  /** A server's answer to a recipient that it does not take. */
  record Refusal(String recipient, boolean isFinal, String answer) {}

  /** Returns the client, whose jars are loaded at the first call. */
  static Client load() throws IOException {
    return ClientLoader.client(Client.class, "AngusClient", "mail");
  }

  /** An open connection to a server, and how to turn it into TLS. */
  record Connection(
      Server server, Socket socket, SSLSocketFactory tls, boolean verifies, boolean needsTls) {}

  /** Sends a mail to those of the recipients that the server takes, and returns the others. */
  List<Refusal> send(Connection connection, Mail mail, List<String> recipients) throws IOException;
}
