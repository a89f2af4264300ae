package dev.nfork.runtime.keys;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Exhaustive;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.testing.NfTester;
import dev.nfork.testing.TestPacket;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Keys of text and bytes, from the packet to the operator. */
@Timeout(120)
final class BlocklistTest {
  @TempDir Path folder;

  private static TestPacket query(String name) {
    byte[] labels = Blocklist.labelsOf(name);
    ByteBuffer dns = ByteBuffer.allocate(Blocklist.QUESTION + labels.length + 5);
    return TestPacket.udp("10.0.0.1", 5000, "192.0.2.53", 53)
        .withPayload(dns.put(Blocklist.QUESTION, labels).array());
  }

  @Test
  void blocksTheNamesOfAFileAndLosesOnlyTheQueryThatIsTooLong() throws IOException {
    Path list = Files.writeString(folder.resolve("names"), "Ads.example\nx.y\n");
    String longest = "a.".repeat(126) + "bc";
    try (NfTester nf = NfTester.of(Blocklist.class).set("names", "@" + list).start()) {
      Stream.of("ads.example", "WWW.ADS.EXAMPLE", "x.y", "bads.example", "x.yy", longest)
          .forEach(name -> nf.receive("lan", query(name)));
      nf.receive("lan", query(longest + "d"));
      nf.receive("lan", query("X.YY"));
      nf.advance(Duration.ofSeconds(61));

      assertThat(nf.dropped("blocked")).isEqualTo(3);
      assertThat(nf.dropped("not-counted")).isEqualTo(1);
      assertThat(nf.counter("forgotten-bytes")).isEqualTo(13 + 5 + 255);
    }
  }

  @Test
  void aStateFileIsShownMatchedAndLoaded() {
    String longName = "a".repeat(60) + "." + "b".repeat(60);
    Path capture =
        Tools.capture(
            folder.resolve("in.pcap"), List.of(query("Example.com"), query("\33[2J.example")));
    Path state = folder.resolve("state");
    String run = "run test-blocklist --in lan=%s --state %s --set names=B\u00fc.de,%s --cores %d";
    assertThat(Cli.run(run, capture, state, longName, 1).code()).isZero();
    assertThat(Cli.run(run, capture, state, longName, 2).code()).isZero();
    String show = "show test-blocklist --state %s %s";

    assertThat(Cli.run(show, state, "rules").out())
        .contains("rules name=\"b\\xfc.de\" -> ", "rules name=" + longName + " -> ");
    assertThat(Cli.run(show, state, "asked").out())
        .contains(
            "labels=\"\\x07example\\x03com\" -> queries=2",
            "labels=\"\\x04\\x1b[2j\\x07example\" -> queries=2");
    for (String where :
        List.of(
            "name=B\u00fc.DE",
            "labels=\"\\x07EXAMPLE\\x03com\"",
            "labels=0x076578616d706c6503636f6d")) {
      assertThat(Cli.run(show, state, "--where " + where).out().lines())
          .filteredOn(line -> line.contains(" -> "))
          .hasSize(1);
    }
    assertThat(Cli.run(show, state, "--where name=b\u00dc.de").out()).doesNotContain(" -> ");
    assertThat(Cli.run(show, state, "rules --json -").out()).contains("\"name\":\"b\\u00FC.de\"");
    Cli refused = Cli.run(show, state, "--where labels=0x123");
    assertThat(refused.code()).isEqualTo(2);
    assertThat(refused.err()).contains("--where labels: '0x123' needs two digits for each byte");
  }

  @Test
  void anOperatorDeletesOneName() throws Exception {
    Path socket = folder.resolve("ctl");
    CompletableFuture<Cli> running =
        CompletableFuture.supplyAsync(
            () ->
                Cli.run(
                    "bench test-blocklist --cores 1 --flows 4 --seconds 60 --control %s", socket),
            job -> Thread.ofPlatform().daemon().start(job));
    try {
      while (!running.isDone() && !Cli.run("ctl %s show rules", socket).out().contains("ads")) {
        Thread.sleep(20);
      }

      Cli text = Cli.run("ctl %s delete rules --where name=ADS.example", socket);
      Cli bytes = Cli.run("ctl %s delete blocked --where labels=\"\\x03ads\\x07example\"", socket);

      assertThat(List.of(text.out(), bytes.out())).allMatch(out -> out.contains("Deleted: 1"));
      assertThat(Cli.run("ctl %s show", socket).out())
          .contains("name=\"b\\xfccher.example\"", "labels=\"\\x07b\\xc3\\xbccher\\x07example\"")
          .doesNotContain("name=ads", "blocked labels=\"\\x03ads");
    } finally {
      Cli.run("ctl %s stop", socket);
    }
    assertThat(running.get().code()).isZero();
  }

  @Test
  void verifies() {
    Cli run =
        Cli.run(
            "verify test-blocklist --cores 3 --seeds 3 --flows 16 --set asked.capacity=8 --json -");

    assertThat(run.code()).as(run.err()).isZero();
  }

  @Test
  @Exhaustive
  void aLookUpMakesNoGarbage() throws IOException {
    Cli run =
        Cli.fork(
            System.getProperty("java.class.path"),
            "bench test-blocklist --cores 1 --flows 1000 --seconds 1 --json -");

    assertThat(run.out()).as(run.err()).contains("allocatedBytesPerPacket", "blocked");
    assertThat(run.number("allocatedBytesPerPacket")).isLessThan(1);
  }
}
