package dev.nfork.internal.peer;

import dev.nfork.internal.text.UsageException;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.StandardSocketOptions;
import java.nio.channels.DatagramChannel;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The UDP addresses of the two machines. */
public record Endpoints(InetSocketAddress own, InetSocketAddress peer) {
  private static final Pattern ENDPOINT = Pattern.compile("(?:([0-9.]+)|\\[([^]]+)]):([0-9]{1,5})");
  private static final int WANTED_BUFFER_BYTES = 2 << 20;
  private static final int USUAL_MTU = 1500;

  /** Throws {@link UsageException} unless the text is this end and then the peer. */
  public static Endpoints parse(String text) {
    try {
      String[] both = text.split(",", -1);
      if (both.length != 2) {
        throw new IllegalArgumentException(
            "give this end and then the peer, as in 10.9.0.1:7000,10.9.0.2:7000");
      }
      Endpoints ends = new Endpoints(endpoint(both[0].strip()), endpoint(both[1].strip()));
      if (ends.own.equals(ends.peer)) {
        throw new IllegalArgumentException("the two ends are the same");
      } else if (!ends.own.getAddress().getClass().equals(ends.peer.getAddress().getClass())) {
        throw new IllegalArgumentException("the two ends must be of one IP version");
      }
      return ends;
    } catch (IllegalArgumentException e) {
      throw new UsageException("--replicate " + text + ": " + e.getMessage(), e);
    }
  }

  private static InetSocketAddress endpoint(String text) {
    Matcher parts = ENDPOINT.matcher(text);
    int port = parts.matches() ? Integer.parseInt(parts.group(3)) : 0;
    if (port < 1 || port > 0xFFFF) {
      throw new IllegalArgumentException(
          "'"
              + text
              + "' is not an IP address and a port, such as 10.9.0.1:7000 or [fd00::1]:7000");
    }
    InetAddress address =
        InetAddress.ofLiteral(Objects.requireNonNullElse(parts.group(1), parts.group(2)));
    if (address.isMulticastAddress() || address.isAnyLocalAddress()) {
      throw new IllegalArgumentException("'" + text + "' is not the address of one machine");
    }
    return new InetSocketAddress(address, port);
  }

  /** Throws {@link UsageException} if this process could not listen at its end. */
  public void requireFree() {
    try (DatagramChannel probe = DatagramChannel.open()) {
      probe.bind(own);
    } catch (IOException e) {
      throw new UsageException(
          "--replicate: cannot listen at %s (%s); the first address must be on one of this machine's kernel interfaces, and its port free"
              .formatted(text(own), e.getMessage()),
          e);
    }
  }

  public static String text(InetSocketAddress end) {
    String host = end.getAddress().getHostAddress();
    return (host.contains(":") ? "[" + host + "]" : host) + ":" + end.getPort();
  }

  /** That of this end's interface. */
  int mtu() throws IOException {
    NetworkInterface link = NetworkInterface.getByInetAddress(own.getAddress());
    return link == null ? USUAL_MTU : link.getMTU();
  }

  /** The most that the kernel allows a socket, up to what is of use. */
  static int receiveBufferBytes() throws IOException {
    try (DatagramChannel probe = DatagramChannel.open()) {
      return probe
          .setOption(StandardSocketOptions.SO_RCVBUF, WANTED_BUFFER_BYTES)
          .getOption(StandardSocketOptions.SO_RCVBUF);
    }
  }
}
