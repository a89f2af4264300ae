package dev.nfork.examples.nat;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Settings that change while the NAT runs, and between a stop and a start. */
final class NatChangesTest extends NatFixture {
  @TempDir Path folder;

  private static TestPacket query(int host, int port) {
    return TestPacket.udp("10.0.0." + host, port, SERVER, 53);
  }

  private static String publicEnd(TestPacket sent) {
    return sent.srcIp() + ":" + sent.srcPort();
  }

  private void resume(String... settings) {
    Path state = folder.resolve("state");
    nat.save(state);
    nat.close();
    NfTester.Builder builder = NfTester.of(Nat.class).state(state);
    Stream.of(settings)
        .map(setting -> setting.split("=", 2))
        .forEach(parts -> builder.set(parts[0], parts[1]));
    nat = builder.start();
  }

  /** The public ends that new mappings get, until there are none. */
  private List<String> takeAll() {
    return IntStream.range(0, 200)
        .mapToObj(i -> nat.receive("lan", query(200, 20_000 + i)))
        .takeWhile(outcome -> outcome.dropReason() == null)
        .map(outcome -> publicEnd(outcome.packet()))
        .toList();
  }

  @Test
  void aNewStaticMappingEndsOnlyThoseThatHaveOneOfItsEnds() {
    TestPacket onItsPort = out(query(1, 1));
    TestPacket ofItsHost = out(query(2, 2));
    TestPacket other = out(query(3, 3));

    nat.set("staticMappings", "udp %s=10.0.0.2:2".formatted(publicEnd(onItsPort)));

    assertThat(in(onItsPort.reply()).dstIp()).isEqualTo("10.0.0.2");
    assertThat(publicEnd(out(query(2, 2)))).isEqualTo(publicEnd(onItsPort));
    assertThat(dropOf("wan", ofItsHost.reply())).isEqualTo("no-mapping");
    assertThat(in(other.reply()).dstIp()).isEqualTo("10.0.0.3");
    assertThat(publicEnd(out(query(1, 1)))).isNotEqualTo(publicEnd(onItsPort));
  }

  @Test
  void aStaticMappingsPortIsGivenOutOnceItIsRemoved() {
    restart("firstPort=2000", "lastPort=2003");
    nat.set("staticMappings", "tcp 203.0.113.1:2001=10.0.0.9:80");
    assertThat(takeAll()).hasSize(3).doesNotContain(PUBLIC + ":2001");

    nat.set("staticMappings", "");

    assertThat(takeAll()).hasSize(4).doesNotHaveDuplicates();
    assertThatThrownBy(() -> nat.set("staticMappings", "tcp 1.1.1.1:1=10.0.0.9:80"))
        .hasMessageContaining("publicAddresses");
  }

  @Test
  void aNewLimitCountsTheMappingsThatExist() {
    IntStream.range(1, 4).forEach(port -> out(query(1, port)));
    seconds(200);
    out(query(1, 3));

    nat.set("portsPerHost", "2");

    out(query(2, 1));
    assertThat(dropOf("lan", query(1, 4))).isEqualTo("host-limit");
    seconds(101);
    out(query(1, 4));
    assertThat(dropOf("lan", query(1, 5))).isEqualTo("host-limit");
    nat.set("portsPerHost", "0");
    out(query(1, 5));
  }

  @Test
  void aNewTimeoutAppliesFromAMappingsNextPacket() {
    TestPacket sent = out(QUERY);
    nat.set("udpTimeout", "5s");
    out(QUERY);
    seconds(5);

    assertThat(dropOf("wan", sent.reply())).isEqualTo("no-mapping");
  }

  /** The tables shrink with the addresses, and no longer hold all that was saved. */
  @ParameterizedTest
  @ValueSource(strings = {"203.0.113.1", "203.0.113.2", "203.0.113.0,203.0.113.2,203.0.113.3"})
  void aRestartKeepsTheMappingsOfTheAddressesThatRemain(String addresses) {
    restart("publicAddresses=203.0.113.1,203.0.113.2", "firstPort=2000", "lastPort=2009");
    List<TestPacket> sent = IntStream.range(1, 16).mapToObj(host -> out(query(host, 7))).toList();

    resume("publicAddresses=" + addresses, "firstPort=2000", "lastPort=2009");

    List<String> held = new ArrayList<>(takeAll());
    for (int host = 1; host < 16; host++) {
      TestPacket earlier = sent.get(host - 1);
      if (addresses.contains(earlier.srcIp())) {
        assertThat(in(earlier.reply()).dstIp()).isEqualTo("10.0.0." + host);
        held.add(publicEnd(out(query(host, 7))));
        assertThat(held.getLast()).isEqualTo(publicEnd(earlier));
      } else {
        assertThat(dropOf("wan", earlier.reply())).isEqualTo("no-mapping");
      }
    }
    int ports = 10 * addresses.split(",", -1).length;
    assertThat(held).hasSize(ports).doesNotHaveDuplicates();
    seconds(301);
    assertThat(takeAll()).hasSize(ports).doesNotHaveDuplicates();
    assertThat(nat.counter("handler-error")).isZero();
  }
}
