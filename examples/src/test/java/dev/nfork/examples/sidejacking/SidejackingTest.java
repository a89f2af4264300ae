package dev.nfork.examples.sidejacking;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.Tcp;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SidejackingTest {
  @AutoClose private final NfTester nf = NfTester.of(Sidejacking.class).start();
  private int port = 4000;

  private static String request(String host, String cookies) {
    return "GET / HTTP/1.1\r\nHost: " + host + "\r\ncookie: " + cookies + "\r\n\r\n";
  }

  /** On a new connection, in pieces of seven bytes, of which the first comes last. */
  private void send(String client, String text) {
    TestPacket segment = TestPacket.tcp(client, port++, "192.0.2.1", 80);
    nf.receive("lan", segment.withFlags(Tcp.SYN).withSequence(-10));
    for (int at = 7; at < text.length(); at += 7) {
      nf.receive(
          "lan",
          segment
              .withSequence(at - 9)
              .withPayload(text.substring(at, Math.min(at + 7, text.length()))));
    }
    nf.receive("lan", segment.withSequence(-9).withPayload(text.substring(0, 7)));
  }

  @Test
  void aStolenCookieIsOneAlertThatDoesNotRepeatIt() {
    send("10.0.0.1", request("a.test", "lang=en; PHPSESSID=0123abcd"));
    send("10.0.0.1", request("a.test", "PHPSESSID=0123abcd"));
    assertThat(nf.alerts("sidejacking")).isEmpty();
    send(
        "10.0.0.2",
        "POST / HTTP/1.1\r\nContent-Length: 3\r\n\r\nabc"
            + request("A.test", "PHPSESSID=0123abcd; x=1"));
    send("10.0.0.2", request("a.test", "PHPSESSID=0123abcd"));
    assertThat(nf.alerts("sidejacking"))
        .singleElement()
        .satisfies(
            alert -> {
              assertThat(alert)
                  .containsEntry("owner", "10.0.0.1")
                  .containsEntry("thief", "10.0.0.2")
                  .containsEntry("cookie", "PHPSESSID");
              assertThat(alert.toString()).doesNotContain("0123abcd");
            });
  }

  @Test
  void preferencesOtherValuesAndOtherSitesAreNoTheft() {
    send("10.0.0.1", request("a.test", "theme=solarized; auth=no; sid=0123abcd"));
    send("10.0.0.2", request("a.test", "theme=solarized; auth=no; sid=0123abce"));
    send("10.0.0.3", request("b.test", "sid=0123abcd"));
    assertThat(nf.alerts("sidejacking")).isEmpty();
  }
}
