package dev.nfork.internal.capture;

import static dev.nfork.internal.capture.Captures.IPV4;
import static dev.nfork.internal.capture.Captures.IPV6;
import static dev.nfork.internal.capture.Captures.MACS;
import static dev.nfork.internal.capture.Captures.SECOND;
import static dev.nfork.internal.capture.Captures.START;
import static dev.nfork.internal.capture.Captures.bytes;
import static dev.nfork.internal.capture.Captures.pcap;
import static dev.nfork.internal.capture.Captures.read;
import static dev.nfork.internal.capture.Captures.write;
import static java.nio.ByteOrder.BIG_ENDIAN;
import static java.nio.ByteOrder.LITTLE_ENDIAN;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nfork.internal.capture.Captures.Saved;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.text.UsageException;
import io.airlift.compress.zstd.ZstdOutputStream;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class CaptureFilesTest {
  private static final String FRAME = MACS + "0800" + IPV4;

  /**
   * Big-endian pcapng: Wi-Fi, and Ethernet in ticks of 2^-10 s from second 100, with a packet on
   * each; a block of an unknown type; then a section with raw IP and a simple packet.
   */
  private static final String MIXED =
      section()
          + block(1, "0069000000000000")
          + block(6, "00000000" + "0000000000000000" + "00000004" + "00000004" + "deadbeef")
          + block(1, "0001000000000000" + "000900018a000000" + "000e00080000000000000064")
          + block(6, "00000001" + "0000000000000600" + "0000002a" + "00000064" + FRAME + "0000")
          + block(0x8000_0001, "00000000")
          + section()
          + block(1, "0065000000000000")
          + block(3, "0000001c" + IPV4);

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();

  private static String section() {
    return block(0x0A0D0D0A, "1a2b3c4d00010000ffffffffffffffff");
  }

  private static String block(int type, String body) {
    int length = body.length() / 2 + 12;
    return "%08x%08x%s%08x".formatted(type, length, body, length);
  }

  private Path file(byte[] content) throws IOException {
    return Files.write(folder.resolve("capture"), content);
  }

  private static byte[] compressed(String method, byte[] content) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (OutputStream out =
        method.equals("gzip") ? new GZIPOutputStream(bytes) : new ZstdOutputStream(bytes)) {
      out.write(content);
    }
    return bytes.toByteArray();
  }

  @ParameterizedTest
  @CsvSource({"a.pcap, pcapng", "a.pcapng, nsecpcap"})
  void readsWhatEditcapMakesOfWhatItWrote(String name, String otherFormat) throws Exception {
    List<Saved> frames = new ArrayList<>(Captures.random(3000, 1500, 5000));
    frames.add(new Saved(START - 1, MACS + "00".repeat(Frame.MAX_BYTES - 12)));
    Path ours = write(folder.resolve(name), frames);
    Path theirs = folder.resolve("theirs");
    Captures.run("editcap", "-F", otherFormat, ours.toString(), theirs.toString());

    assertThat(read(theirs)).isEqualTo(frames);
    assertThat(Files.readAllBytes(ours))
        .startsWith(bytes(name.endsWith("ng") ? "0a0d0d0a" : "4d3cb2a1"));
  }

  @ParameterizedTest
  @ValueSource(strings = {"pcap", "modpcap", "pcapng"})
  void keepsTheWireLengthOfCutFrames(String format) throws Exception {
    Path whole = write(folder.resolve("whole"), List.of(new Saved(START + 7000, FRAME)));
    Path cut = folder.resolve("cut");
    Captures.run("editcap", "-F", format, "-s", "20", whole.toString(), cut.toString());

    assertThat(read(cut)).containsExactly(new Saved(START + 7000, FRAME.substring(0, 40), 42));
  }

  @Test
  void readsBothByteOrdersUnsignedSecondsAndRecordsOverTheSnapLength() throws IOException {
    Saved frame = new Saved(4_000_000_000L * SECOND + 5000, FRAME);
    int ethernetWithFcs = 0x2400_0001;

    assertThat(read(file(pcap(BIG_ENDIAN, 1, frame)))).containsExactly(frame);
    assertThat(read(file(pcap(LITTLE_ENDIAN, ethernetWithFcs, frame)))).containsExactly(frame);
  }

  @Test
  void clampsTimesToWhatPcapHolds() throws Exception {
    List<Saved> frames = List.of(new Saved(-5, FRAME), new Saved(Long.MAX_VALUE, FRAME));

    assertThat(read(write(folder.resolve("a.pcap"), frames)))
        .extracting(Saved::timeNanos)
        .containsExactly(0L, (1L << 32) * SECOND - 1);
  }

  @ParameterizedTest
  @CsvSource({
    "0, 0, 3, 3000000000",
    "6, -1, 1500000, 500000000",
    "6, -2, 1500000, 0",
    "12, 0, -1, 18446744073709551",
    "9, 0, -1, 9223372036854775807",
    "9, 9223372036854775807, 1000000000, 9223372036854775807",
    "127, 0, -1, 0",
    "128, 0, 2, 2000000000",
    "160, 0, 6442450944, 1500000000",
    "192, 0, -1, 999999999"
  })
  void scalesAnyTimeResolution(int resolution, long offsetSeconds, long ticks, long nanos) {
    assertThat(new TimeScale(resolution, offsetSeconds).toNanos(ticks)).isEqualTo(nanos);
  }

  @Test
  void followsSectionsAndInterfacesAndCountsOtherLinks() throws Exception {
    Path file = file(bytes(MIXED));
    long time = 101 * SECOND + SECOND / 2;

    assertThat(read(file)).containsExactly(new Saved(time, FRAME, 100), new Saved(time, FRAME));
    try (CaptureReader reader = CaptureReader.open(file, warnings::add)) {
      assertThat(reader.next()).isTrue();
      assertThat(reader.refused()).isEqualTo(Map.of("unsupported-link-type", 1L));
    }
    assertThat(Captures.tshark(file, "frame.time_epoch")).hasSize(3).contains("101.500000000");
  }

  @ParameterizedTest
  @CsvSource({
    "0, 02000000, 4, " + MACS,
    "0, 0000001e, 6, " + MACS,
    "108, 00000002, 4, " + MACS,
    "0, 0f000800, 4, " + MACS,
    "101, '', 6, " + MACS,
    "228, '', 4, " + MACS,
    "229, '', 6, " + MACS,
    "113, 000100010006aabbccddeeff00000800, 4, ffffffffffffaabbccddeeff",
    "276, 86dd00000000000200010006aabbccddeeff0000, 6, 020000000002aabbccddeeff"
  })
  void givesOtherLinksAnEthernetHeader(int linkType, String header, int version, String macs)
      throws IOException {
    String packet = version == 4 ? IPV4 : IPV6;
    Path file = file(pcap(LITTLE_ENDIAN, linkType, new Saved(START, header + packet)));

    assertThat(read(file))
        .containsExactly(new Saved(START, macs + (version == 4 ? "0800" : "86dd") + packet));
  }

  @ParameterizedTest
  @ValueSource(strings = {"gzip", "zstd"})
  void readsCompressedFilesWholeOrCut(String method) throws IOException {
    List<Saved> frames = Captures.random(3000, 1500, 5000);
    byte[] packed = compressed(method, Files.readAllBytes(write(folder.resolve("a"), frames)));
    assertThat(read(file(packed))).isEqualTo(frames);

    List<Saved> before = read(file(Arrays.copyOf(packed, packed.length - 5000)), warnings::add);
    assertThat(before).hasSizeBetween(1, 2999).isEqualTo(frames.subList(0, before.size()));
    assertThat(warnings).singleElement().asString().contains("cut off");
  }

  @Test
  void readsStandardInput() throws IOException {
    Saved frame = new Saved(START, FRAME);
    InputStream original = System.in;
    System.setIn(new ByteArrayInputStream(compressed("gzip", pcap(BIG_ENDIAN, 1, frame))));
    try {
      assertThat(read(Path.of("-"))).containsExactly(frame);
    } finally {
      System.setIn(original);
    }
  }

  @ParameterizedTest
  @CsvSource({"a.pcap, 58", "a.pcapng, 76"})
  void readsUpToACutAnywhereInARecord(String name, int recordBytes) throws IOException {
    Saved frame = new Saved(START, FRAME);
    byte[] whole = Files.readAllBytes(write(folder.resolve(name), List.of(frame, frame)));
    for (int missing = 1; missing < recordBytes; missing++) {
      Path cut = file(Arrays.copyOf(whole, whole.length - missing));

      assertThat(read(cut, warnings::add)).containsExactly(frame);
      assertThat(warnings).hasSize(missing).last().asString().contains("cut off");
    }
  }

  @Test
  void readsEmptyFiles() throws IOException {
    assertThat(read(file(pcap(BIG_ENDIAN, 1)))).isEmpty();
    assertThat(read(file(bytes(section())))).isEmpty();
    assertThat(read(file(new byte[0]), warnings::add)).isEmpty();
    assertThat(warnings).singleElement().asString().contains("empty");
  }

  @Test
  void refusesByName() throws IOException {
    assertRefused(bytes("736e6f6f70000000"), "snoop");
    assertRefused(bytes("6869"), "not a pcap or pcapng file");
    assertRefused(pcap(BIG_ENDIAN, 253), "Netlink");
    assertRefused(Arrays.copyOf(bytes(MIXED), 28 + 20 + 36), "Wi-Fi");

    byte[] huge = pcap(BIG_ENDIAN, 1, new Saved(START, FRAME));
    ByteBuffer.wrap(huge).putInt(32, -1);
    assertRefused(huge, "claims 4294967295 bytes, and the limit is 262144");
  }

  private void assertRefused(byte[] content, String cause) throws IOException {
    Path file = file(content);
    assertThatThrownBy(() -> read(file))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll(file.toString(), cause);
  }

  @Test
  void damageIsOnlyEverAUsageError() throws IOException {
    byte[] cooked = pcap(BIG_ENDIAN, 113, new Saved(START, "00".repeat(16) + IPV4));
    List<byte[]> originals =
        List.of(bytes(MIXED), cooked, compressed("gzip", cooked), compressed("zstd", bytes(MIXED)));
    Random random = new Random(1);
    int refusals = 0;
    for (int round = 0; round < 1000; round++) {
      byte[] content = originals.get(round % originals.size()).clone();
      content[random.nextInt(content.length)] = (byte) random.nextInt();
      try {
        assertThat(read(file(content), warnings::add)).hasSizeLessThan(4);
      } catch (UsageException _) {
        refusals++;
      }
    }
    assertThat(refusals).isBetween(100, 900);
  }
}
