package dev.nfork.examples.dpi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.Tcp;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.nio.ByteBuffer;
import java.util.Arrays;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLEngine;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DpiTest {
  private static final TestPacket SEGMENT = TestPacket.tcp("10.0.0.1", 4000, "192.0.2.1", 9);

  @AutoClose private final NfTester nf = NfTester.of(Dpi.class).start();

  @ParameterizedTest
  @CsvSource({
    "SSH-2.0-x, ssh",
    "220 mail ESMTP, smtp",
    "220 FTP ready, ftp",
    "HTTP/1.1 200 OK, http",
    "hello there, unknown"
  })
  void thePayloadNamesTheProtocolOnAnyPort(String greeting, String protocol) {
    nf.receive("lan", SEGMENT.withFlags(Tcp.SYN));
    nf.receive("wan", SEGMENT.reply().withPayload(greeting + "\r\n"));
    nf.exit();
    assertThat(nf.alerts("flow"))
        .extracting(flow -> flow.get("protocol"))
        .containsExactly(protocol);
  }

  @Test
  void readsTheNameInTheJdksClientHelloFromSegmentsOutOfOrder() throws Exception {
    SSLEngine client = SSLContext.getDefault().createSSLEngine("www.example.org", 443);
    client.setUseClientMode(true);
    ByteBuffer hello = ByteBuffer.allocate(1 << 16);
    client.wrap(ByteBuffer.allocate(0), hello);

    nf.receive("lan", SEGMENT.withFlags(Tcp.SYN).withSequence(-1));
    nf.receive("lan", SEGMENT.withSequence(0).withPayload(Arrays.copyOfRange(hello.array(), 0, 3)));
    nf.receive(
        "lan",
        SEGMENT
            .withSequence(90)
            .withPayload(Arrays.copyOfRange(hello.array(), 90, hello.position())));
    nf.receive(
        "lan", SEGMENT.withSequence(3).withPayload(Arrays.copyOfRange(hello.array(), 3, 90)));
    assertThat(nf.alerts("flow"))
        .extracting(flow -> flow.get("protocol") + " " + flow.get("server"))
        .containsExactly("tls www.example.org");
  }
}
