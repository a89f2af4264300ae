package dev.nfork.runtime.operate;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.operate.Metrics;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.SocketException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class StalledClientsTest {
  private static final String HALF_A_REQUEST = "GET /metrics HTTP/1.1\r\nHost: a";

  /** Less than the time after which the server hangs up on a client that stalls. */
  private static final int PATIENCE_MILLIS = 20_000;

  @AutoClose private final Metrics metrics = new Metrics("0");
  private final List<Socket> clients = new ArrayList<>();

  @BeforeEach
  void listen() {
    metrics.listen();
  }

  @AfterEach
  void hangUp() throws IOException {
    for (Socket client : clients) {
      client.close();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"", HALF_A_REQUEST, "POST /metrics HTTP/1.1\r\nContent-Length: 9\r\n\r\nhalf"})
  void aHundredDoNotBlockAScrape(String sent) throws IOException {
    for (int i = 0; i < 100; i++) {
      connect(sent);
    }

    assertThat(get("/metrics")).startsWith("HTTP/1.1 200");
    assertThat(get("/-/healthy")).startsWith("HTTP/1.1 200");
  }

  @Test
  void pastTheLimitTheOldestGivesWay() throws IOException {
    Socket oldest = connect(HALF_A_REQUEST);
    assertThat(get("/metrics")).startsWith("HTTP/1.1 200");
    for (int i = 0; i < 300; i++) {
      connect(HALF_A_REQUEST);
    }

    assertThat(isHungUpOn(oldest)).isTrue();
    assertThat(get("/metrics")).startsWith("HTTP/1.1 200");
  }

  private static boolean isHungUpOn(Socket client) throws IOException {
    try {
      return client.getInputStream().read() < 0;
    } catch (SocketException reset) {
      return true;
    }
  }

  private String get(String path) throws IOException {
    Socket client = connect("GET " + path + " HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n");
    return new String(client.getInputStream().readAllBytes(), US_ASCII);
  }

  private Socket connect(String sent) throws IOException {
    Socket client = new Socket(InetAddress.getLoopbackAddress(), metrics.port());
    clients.add(client);
    client.setSoTimeout(PATIENCE_MILLIS);
    client.getOutputStream().write(sent.getBytes(US_ASCII));
    return client;
  }
}
