package dev.nfork.runtime.change;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.jr.ob.JSON;
import dev.nfork.internal.fixtures.Cli;
import dev.nfork.internal.fixtures.Tools;
import dev.nfork.testing.NfTester;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** One NF under built-in traffic on two cores, and its socket. */
@Timeout(120)
final class ControlTest {
  @TempDir static Path folder;
  private static Path socket;
  private static Path config;
  private static CompletableFuture<Cli> running;

  @BeforeAll
  static void start() throws Exception {
    socket = folder.resolve("ctl");
    config = Files.writeString(folder.resolve("nf.properties"), "token=first-secret\n");
    // A dead socket, as after kill -9.
    ServerSocketChannel.open(StandardProtocolFamily.UNIX)
        .bind(UnixDomainSocketAddress.of(socket))
        .close();
    running =
        CompletableFuture.supplyAsync(
            () ->
                Cli.run(
                    "bench tariff --cores 2 --flows 2000 --seconds 100 --config %s --set share=0.75"
                        + " --control %s",
                    config, socket),
            job -> Thread.ofPlatform().daemon().start(job));
    while (!running.isDone() && ctl("show packetSet").out().lines().count() < 2000) {
      Thread.sleep(50);
    }
  }

  @AfterAll
  static void stop() throws Exception {
    Cli last = ctl("status --json -");

    assertThat(ctl("stop").code()).isZero();

    assertThat(last.out()).doesNotContain("mixed", "handler-error");
    assertThat(running.get().code()).as(running.get().err()).isZero();
    assertThat(socket).doesNotExist();
  }

  @AfterEach
  void reset() throws IOException {
    Files.writeString(config, "token=first-secret\n");
    assertThat(ctl("reload").code()).isZero();
  }

  private static Cli ctl(String words) {
    return Cli.run("ctl %s %s", socket, words);
  }

  private static Map<String, Object> json(String words) throws IOException {
    Cli run = ctl(words + " --json -");
    assertThat(run.code()).as(run.err()).isZero();
    return JSON.std.mapFrom(run.out());
  }

  private static SocketChannel connect() throws IOException {
    return SocketChannel.open(UnixDomainSocketAddress.of(socket));
  }

  private static ByteBuffer frame(int length, String text) {
    return ByteBuffer.allocate(5 + text.length())
        .order(ByteOrder.LITTLE_ENDIAN)
        .put((byte) 'J')
        .putInt(length)
        .put(text.getBytes(UTF_8))
        .flip();
  }

  private static String answerTo(ByteBuffer bytes) throws IOException {
    try (SocketChannel channel = connect()) {
      channel.write(bytes);
      return new String(Channels.newInputStream(channel).readAllBytes(), UTF_8);
    }
  }

  @Test
  void theSocketIsItsOwnersAndCannotBeTakenWhileItLives() throws IOException {
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(socket)))
        .isEqualTo("rw-------");
    assertThat(Cli.run("bench tariff --control %s", socket).err())
        .contains("another process listens there");
    assertThat(Cli.run("bench tariff --control %s", config).err()).contains("no socket is there");
    assertThat(Cli.run("ctl %s/none status", folder).code()).isEqualTo(2);

    assertThat(config).exists();
    assertThat(json("status"))
        .containsEntry("role", "active")
        .containsKeys("ports", "received", "tables");
  }

  @Test
  void setIsAllOrNoneAndReloadDiscardsIt() throws IOException {
    Path names = Files.writeString(folder.resolve("names.txt"), "# Who\nx\ny\n");

    assertThat(ctl("set price=5 floor=2").code()).isEqualTo(2);
    assertThat(ctl("set names=z price=13").err()).isEqualTo("nfork: 13 is unlucky with (secret)\n");
    assertThat(json("set share=1 names=@" + names))
        .containsEntry("changed", List.of("share", "names"));
    assertThat(ctl("get").out()).contains("price=8  (live)", "names=x,y ", "floor=1\n");

    Files.writeString(config, "price=2\nshare=0.1\n");
    assertThat(ctl("reload").out()).contains("price", "token", "receipts.timeout");
    assertThat(ctl("get").out())
        .contains("price=2 ", "share=0.75", "names=a,b ", "receipts.capacity=108");
    Files.writeString(config, "price=3\nfloor=9\n");
    assertThat(ctl("reload").err()).contains("floor is fixed", "--take-over");
    assertThat(ctl("get price").out()).isEqualTo("price=2\n");
  }

  @Test
  void aSecretIsNeitherShownNorSet() {
    assertThat(ctl("set token=other").err()).contains("token is secret").doesNotContain("other");
    for (String words : List.of("get", "get token --json -", "show derived", "show --json -")) {
      Cli run = ctl(words);
      assertThat(run.code()).isZero();
      assertThat(run.out()).doesNotContain("first-secret", "pin=1234");
    }
  }

  @Test
  void showGivesEachRowOnceAndDeleteRunsTheExpiryHandler() throws IOException {
    List<String> keys =
        ctl("show packetSet").out().lines().map(row -> row.replaceAll(" ->.*", "")).toList();
    String host = keys.getFirst().replaceAll(".*srcIp=(\\S+).*", "$1");
    long ofHost = keys.stream().filter(key -> key.contains("srcIp=" + host + " ")).count();

    assertThat(keys).hasSize(2000).doesNotHaveDuplicates();
    assertThat(json("show packetSet --limit 7").get("rows"))
        .asInstanceOf(InstanceOfAssertFactories.LIST)
        .hasSize(7);
    assertThat(json("delete packetSet --where srcIp=" + host))
        .containsEntry("deleted", (int) ofHost);
    assertThat(ctl("status --json -").number("left")).isEqualTo((double) ofHost);
    assertThat(ctl("delete tills --where index=1").err()).contains("tills is a vector");
    assertThat(ctl("delete packetSet").code()).isEqualTo(2);
  }

  @Test
  void aSavedStateOpens() {
    Path file = folder.resolve("saved");

    assertThat(ctl("save " + file).code()).isZero();

    try (NfTester nf = NfTester.of(Tariff.class).state(file).start()) {
      assertThat(nf.liveSets()).isBetween(1900, 2000);
    }
  }

  @Test
  void tracesCapturesAndProfilesTheRealTraffic() throws Exception {
    Path file = folder.resolve("seen.pcap");

    assertThat(ctl("trace 3").out())
        .containsPattern("(?s)(verdict: sent to wan at Tariff.java:\\d+.*){3}")
        .doesNotContain("#4");
    assertThat(json("capture " + file + " --packets 50")).containsEntry("packets", 50);
    assertThat(ctl("capture " + file + " --port dmz").code()).isEqualTo(2);
    assertThat(Tools.tshark(file, folder, "udp", "ip.src")).hasSize(50);
    assertThat(ctl("profile --seconds 1").out())
        .contains("tills: same-element", "Tariff.java:", "--set tills.capacity=16");
  }

  @Test
  void theProfileOfALiveSettingGivesTheCommand() {
    assertThat(ctl("set receipts.refreshInterval=0 share=0").code()).isZero();

    assertThat(ctl("profile --seconds 1").out())
        .contains("receipts: ", "ctl " + socket + " set receipts.refreshInterval=");
  }

  @Test
  void noClientHarmsAnother() throws IOException {
    String show = "{\"command\":\"show\"}";
    List<SocketChannel> stalled = new ArrayList<>();
    for (int i = 0; i < 100; i++) {
      stalled.add(connect());
      stalled.getLast().write(i % 10 == 0 ? frame(show.length(), show) : frame(1000, "{"));
    }
    String names = "{\"command\":\"set\",\"settings\":{\"names\":\"@" + config + "\"}}";

    assertThat(answerTo(frame(names.length(), names))).contains("opens no file for a client");
    assertThat(answerTo(frame(Integer.MAX_VALUE, ""))).contains("a request is at most 64.0 MiB");
    assertThat(answerTo(frame(2, "{}"))).contains("has no command");
    assertThat(answerTo(frame(2, "[]"))).doesNotContain("code");
    assertThat(answerTo(ByteBuffer.wrap("HELLO".getBytes(UTF_8)))).doesNotContain("code");
    assertThat(ctl("set price=2").code()).isZero();

    for (SocketChannel channel : stalled) {
      channel.close();
    }
  }
}
