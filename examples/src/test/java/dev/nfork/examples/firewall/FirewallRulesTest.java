package dev.nfork.examples.firewall;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.Tcp;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class FirewallRulesTest {
  private static final TestPacket MAIL =
      TestPacket.tcp("10.0.0.1", 4000, "192.0.2.7", 25).withFlags(Tcp.SYN);

  private static NfTester firewall(String rules) {
    return NfTester.of(Firewall.class).set("rules", rules).start();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          deny                                            | denied
          deny tcp port 25                                | denied
          DENY  tcp from 10.0.0.0/8 port 1024-65535 to any port 20-25 | denied
          deny 6 to 192.0.2.7                             | denied
          allow from 10.0.0.1, deny                       |
          deny, allow from 10.0.0.1                       | denied
          deny udp port 25                                |
          deny from any port 25                           |
          deny to ::/0                                    |
          """)
  void theFirstRuleThatMatchesDecides(String rules, String reason) {
    try (NfTester nf = firewall(rules)) {
      assertThat(nf.receive("lan", MAIL).dropReason()).isEqualTo(reason);
      assertThat(nf.receive("lan", MAIL.withPayload(new byte[3000]).fragments(1000).reversed()))
          .hasSize(4)
          .allMatch(part -> Objects.equals(part.dropReason(), reason));
      assertThat(nf.receive("wan", MAIL.reply()).dropReason())
          .isEqualTo(reason == null ? null : "no-session");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "permit",
        "deny tcp port 70000",
        "deny port 9-1",
        "deny icmp port 1",
        "deny from 10.0.0",
        "deny 256"
      })
  void aBadRuleIsRefused(String rule) {
    assertThatThrownBy(() -> firewall(rule)).hasMessageStartingWith("setting rules: ");
  }

  @Test
  void rulesMayBeInAFile(@TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("rules"),
            "\uFEFF# Mail\r\n deny tcp port 25  # no spam\r\n\r\n",
            StandardCharsets.UTF_16LE);
    try (NfTester nf = firewall("@" + file)) {
      assertThat(nf.receive("lan", MAIL).dropReason()).isEqualTo("denied");
    }
    Files.writeString(file, "allow\nblock\n");
    assertThatThrownBy(() -> firewall("@" + file))
        .hasMessageContaining("rules, line 2: 'block' is not a rule");
  }

  @ParameterizedTest
  @CsvSource({"10.0.0.1, 192.0.2.7", "2001:db8::1, 2001:db8::7"})
  void aRepliesFragmentsGetInAndAStrangersDoNot(String inside, String outside) {
    TestPacket query = TestPacket.udp(inside, 4000, outside, 53);
    // Read as ports, this payload would match the session.
    byte[] decoy = new byte[3000];
    for (int at = 0; at < decoy.length; at += 4) {
      ByteBuffer.wrap(decoy).putInt(at, 53 << 16 | 4000);
    }
    try (NfTester nf = firewall("")) {
      nf.receive("lan", query);

      assertThat(nf.receive("wan", query.reply().withPayload(decoy).fragments(1000).reversed()))
          .hasSize(4)
          .allMatch(part -> part.dropReason() == null);
      assertThat(
              nf.receive(
                  "wan",
                  TestPacket.udp(outside, 54, inside, 4000).withPayload(decoy).fragments(1000)))
          .hasSize(4)
          .allMatch(part -> "no-session".equals(part.dropReason()));
    }
  }

  @Test
  void whatHidesItsHeadersDoesNotGetIn() {
    byte[] broken = MAIL.reply().bytes();
    broken[14] = 0x44;
    try (NfTester nf = firewall("")) {
      assertThat(
              nf.receive(
                  "wan",
                  List.of(TestPacket.of(broken), MAIL.reply().withVlan(1).withVlan(2).withVlan(3))))
          .allMatch(each -> "no-session".equals(each.dropReason()));
      nf.receive("lan", MAIL);
      nf.receive("wan", MAIL.reply().withPayload(new byte[64]).fragments(42));
      assertThat(nf.dropped("fragment-overlap")).isOne();
    }
  }

  @Test
  void aFullTableServesWhatItHasAndRecovers() {
    TestPacket other = TestPacket.udp("10.0.0.2", 1, "192.0.2.7", 53);
    try (NfTester nf = NfTester.of(Firewall.class).set("packetSet.capacity", "1").start()) {
      nf.receive("lan", MAIL);

      assertThat(nf.receive("lan", other).dropReason()).isEqualTo("table-full");
      assertThat(nf.receive("wan", MAIL.reply()).dropReason()).isNull();
      nf.advance(Duration.ofDays(1));
      assertThat(nf.liveSets()).isZero();
      assertThat(nf.receive("lan", other).dropReason()).isNull();
    }
  }
}
