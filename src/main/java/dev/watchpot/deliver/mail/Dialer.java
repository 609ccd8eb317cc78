package dev.watchpot.deliver.mail;

import dev.watchpot.base.linux.Threads;
import dev.watchpot.base.text.Words;
import dev.watchpot.deliver.tls.CaFile;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.nio.channels.SocketChannel;
import java.security.GeneralSecurityException;
import java.security.cert.X509Certificate;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import javax.net.ssl.TrustManager;
import javax.net.ssl.X509TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * Connects to a server so that an interrupt ends every wait, which it does not on a plain socket.
 */
final class Dialer {
  /** Short, so that a dead address leaves time for the server's next one. */
  private static final int CONNECT_MILLIS = 10_000;

  /** The longest wait that RFC 5321 asks for. The listener's timeout is usually shorter. */
  private static final int ANSWER_MILLIS = 600_000;

  private final Server server;
  private final @Nullable CaFile caFile;
  private @Nullable FutureTask<InetAddress[]> lookup;

  Dialer(Server server, @Nullable CaFile caFile) {
    this.server = server;
    this.caFile = caFile;
  }

  Dialer copy() {
    return new Dialer(server, caFile);
  }

  Client.Connection dial() throws IOException, InterruptedException, GeneralSecurityException {
    boolean needsTls = server.password() != null || caFile != null;
    IOException failure = new UnknownHostException("no such host");
    for (InetAddress address : addresses()) {
      boolean verifies = server.password() != null || !address.isLoopbackAddress();
      SSLSocketFactory tls = (verifies ? trusted() : anyCertificate()).getSocketFactory();
      try {
        return new Client.Connection(server, connect(address), tls, verifies, needsTls);
      } catch (IOException e) {
        if (Thread.interrupted()) {
          throw new InterruptedException();
        }
        failure = e;
      }
    }
    throw new IOException("cannot reach " + server + ": " + Words.reason(failure), failure);
  }

  private Socket connect(InetAddress address) throws IOException {
    Socket socket = SocketChannel.open().socket();
    try {
      // With its name, the address is never looked up in reverse.
      InetAddress named = InetAddress.getByAddress(server.host(), address.getAddress());
      socket.connect(new InetSocketAddress(named, server.port()), CONNECT_MILLIS);
      socket.setSoTimeout(ANSWER_MILLIS);
      return socket;
    } catch (IOException e) {
      socket.close();
      throw e;
    }
  }

  /** No interrupt reaches the resolver, so it gets a thread, and never more than one. */
  private InetAddress[] addresses() throws InterruptedException {
    if (lookup == null || lookup.isDone()) {
      lookup = new FutureTask<>(() -> InetAddress.getAllByName(server.host()));
      Threads.start("watchpot-mail-lookup", lookup);
    }
    try {
      return lookup.get();
    } catch (ExecutionException e) {
      return new InetAddress[0];
    }
  }

  private SSLContext trusted() throws GeneralSecurityException, IOException {
    return caFile != null ? caFile.context() : SSLContext.getDefault();
  }

  /** A host's own mail server usually has a certificate that it signed itself. */
  private static SSLContext anyCertificate() throws GeneralSecurityException {
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(null, new TrustManager[] {new AnyCertificate()}, null);
    return context;
  }

  private static final class AnyCertificate implements X509TrustManager {
    @Override
    public void checkClientTrusted(X509Certificate[] chain, String algorithm) {}

    @Override
    public void checkServerTrusted(X509Certificate[] chain, String algorithm) {}

    @Override
    public X509Certificate[] getAcceptedIssuers() {
      return new X509Certificate[0];
    }
  }
}
