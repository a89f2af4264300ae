package dev.nfork.internal.peer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.nfork.internal.fixtures.FakeWire;
import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Two ends on a link in memory, and a stranger who has that link. */
final class ChannelTest {
  private static final byte[] KEY =
      "0123456789abcdef0123456789abcdef".getBytes(StandardCharsets.US_ASCII);

  @AutoClose private final FakeWire near = new FakeWire(200, 8);
  @AutoClose private final FakeWire far = near.far();
  private final List<End> ends = new ArrayList<>();
  private long nanos = 1_000_000_000;

  private final class End implements Channel.Listener {
    final Channel channel;
    final List<String> parcels = new ArrayList<>();
    final Set<String> refusals = new HashSet<>();
    int sessions;

    End(byte[] key) {
      channel = new Channel(new PairKey(key), new Random(ends.size()), this);
      ends.add(this);
    }

    void send(String text) {
      channel.outgoing().begin(1);
      channel.outgoing().bytes().append(StandardCharsets.US_ASCII.encode(text));
      channel.outgoing().end();
    }

    @Override
    public void read(int kind, long address, long bytes) {
      parcels.add(StandardCharsets.US_ASCII.decode(Memory.buffer(address, (int) bytes)).toString());
    }

    @Override
    public void opened() {
      sessions++;
    }

    @Override
    public void closed(String why) {}

    @Override
    public void refused(String why) {
      refusals.add(why);
    }
  }

  @AfterEach
  void close() {
    ends.forEach(end -> end.channel.close());
  }

  private void pass(int steps, End one, End other) {
    for (int i = 0; i < steps; i++) {
      nanos += 1_000_000;
      one.channel.step(near, nanos);
      other.channel.step(far, nanos);
    }
  }

  @Test
  void parcelsOfAnyLengthComeWholeAndInOrder() {
    End one = new End(KEY);
    End other = new End(KEY);
    pass(5, one, other);
    List<String> sent =
        new Random(1).ints(200, 0, 700).mapToObj(length -> "x".repeat(length)).toList();

    sent.forEach(one::send);
    pass(200, one, other);

    assertThat(other.parcels).isEqualTo(sent);
    assertThat(List.of(one.sessions, other.sessions)).containsOnly(1);
  }

  @Test
  void aRecordingNeitherRepeatsAParcelNorDisturbsASession() {
    List<byte[]> recording = new ArrayList<>();
    near.tap = far.tap = recording::add;
    End one = new End(KEY);
    End first = new End(KEY);
    pass(5, one, first);
    one.send("old");
    first.send("back");
    pass(5, one, first);
    List<byte[]> old = List.copyOf(recording);
    End restarted = new End(KEY);

    far.waiting.addAll(old);
    restarted.channel.step(far, nanos);
    assertThat(restarted.sessions).isZero();
    pass(300, one, restarted);
    for (String text : List.of("new", "newer")) {
      List<byte[]> all = List.copyOf(recording);
      near.waiting.addAll(all);
      far.waiting.addAll(all);
      one.send(text);
      pass(5, one, restarted);
    }

    assertThat(restarted.parcels).containsExactly("new", "newer");
    assertThat(one.parcels).containsExactly("back");
    assertThat(restarted.sessions).isOne();
  }

  @Test
  void noChangedBitGetsThrough() {
    End one = new End(KEY);
    End other = new End(KEY);
    pass(5, one, other);
    one.send("genuine");
    one.channel.step(near, nanos);
    byte[] message = far.waiting.remove();

    for (int bit = 0; bit < Byte.SIZE * message.length; bit++) {
      byte[] changed = message.clone();
      changed[bit / Byte.SIZE] ^= (byte) (1 << bit % Byte.SIZE);
      far.waiting.add(changed);
      far.waiting.add(Arrays.copyOf(message, bit / Byte.SIZE));
    }
    pass(1, one, other);
    assertThat(other.parcels).isEmpty();
    assertThat(other.refusals).hasSize(2);

    far.waiting.add(message);
    pass(1, one, other);
    assertThat(other.parcels).containsExactly("genuine");
  }

  @Test
  void aLostMessageEndsTheSessionAndAnotherBegins() {
    End one = new End(KEY);
    End other = new End(KEY);
    pass(5, one, other);
    one.send("y".repeat(400));
    one.channel.step(near, nanos);

    far.waiting.remove();
    pass(5, one, other);
    one.send("next");
    pass(5, one, other);

    assertThat(other.parcels).containsExactly("next");
    assertThat(other.sessions).isEqualTo(2);
  }

  @Test
  void anotherKeyGetsNoSession() {
    End one = new End(KEY);
    End other = new End(new byte[KEY.length]);

    pass(500, one, other);

    assertThat(one.sessions + other.sessions).isZero();
    assertThat(other.refusals).singleElement().asString().contains("--replication-key");
  }

  @Test
  void anotherVersionIsNamed() {
    End one = new End(KEY);
    try (OffHeap memory = new OffHeap()) {
      long hello = memory.allocate(Hello.BYTES);
      new Hello(7, KEY, new byte[Hello.NONCE_BYTES]).write(hello, new PairKey(KEY));
      far.offer(hello, Hello.BYTES);
    }

    one.channel.step(near, nanos);

    assertThat(one.refusals).singleElement().asString().contains("version 7");
  }

  @ParameterizedTest
  @ValueSource(strings = {"%s", "%s\n", "\uFEFF%s\r\n", "# the pair\n  %s  \n\n"})
  void aKeyFileIsReadHoweverItWasSaved(String form, @TempDir Path folder) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("key"), form.formatted(HexFormat.of().withUpperCase().formatHex(KEY)));

    assertThat(PairKey.read(file, _ -> {}).sign(KEY)).isEqualTo(new PairKey(KEY).sign(KEY));
  }
}
