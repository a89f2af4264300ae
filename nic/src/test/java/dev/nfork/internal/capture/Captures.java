package dev.nfork.internal.capture;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;

/** Makes and reads small captures, and runs other people's tools on them. */
final class Captures {
  static final long SECOND = 1_000_000_000L;
  static final long START = 1_700_000_000L * SECOND;
  static final String MACS = "020000000002020000000001";

  /** An echo request from 10.1.2.3 to 192.0.2.9. */
  static final String IPV4 = "4500001c00000000400100000a010203c00002090800f7ff00000000";

  /** An empty packet from 2001:db8::1 to 2001:db8::2. */
  static final String IPV6 =
      "6000000000003b40" + "20010db8000000000000000000000001" + "20010db8000000000000000000000002";

  record Saved(long timeNanos, String hex, long wireLength) {
    Saved(long timeNanos, String hex) {
      this(timeNanos, hex, hex.length() / 2);
    }
  }

  private Captures() {}

  static byte[] bytes(String hex) {
    return HexFormat.of().parseHex(hex);
  }

  static List<Saved> random(int count, int maxLength, int maxGapNanos) {
    Random random = new Random(count);
    List<Saved> frames = new ArrayList<>();
    long time = START;
    for (int i = 0; i < count; i++) {
      byte[] payload = new byte[4 + random.nextInt(maxLength - 18)];
      random.nextBytes(payload);
      time += random.nextInt(maxGapNanos);
      frames.add(new Saved(time, MACS + "88b5" + HexFormat.of().formatHex(payload)));
    }
    return frames;
  }

  static Path write(Path file, List<Saved> frames) {
    try (CaptureWriter writer = CaptureWriter.create(file)) {
      frames.forEach(frame -> writer.write(frame.timeNanos(), bytes(frame.hex())));
    }
    return file;
  }

  /** A microsecond pcap with a snap length of 8, made without {@link CaptureWriter}. */
  static byte[] pcap(ByteOrder order, int linkType, Saved... frames) {
    ByteBuffer out = ByteBuffer.allocate(1 << 16).order(order);
    out.putInt(0xA1B2C3D4).putShort((short) 2).putShort((short) 4).putLong(0);
    out.putInt(8).putInt(linkType);
    for (Saved frame : frames) {
      out.putInt((int) (frame.timeNanos() / SECOND));
      out.putInt((int) (frame.timeNanos() % SECOND / 1000));
      out.putInt(frame.hex().length() / 2).putInt((int) frame.wireLength());
      out.put(bytes(frame.hex()));
    }
    return Arrays.copyOf(out.array(), out.position());
  }

  static List<Saved> read(Path file) {
    List<String> warnings = new ArrayList<>();
    List<Saved> frames = read(file, warnings::add);
    assertThat(warnings).isEmpty();
    return frames;
  }

  static List<Saved> read(Path file, Consumer<String> warnings) {
    List<Saved> frames = new ArrayList<>();
    try (CaptureReader reader = CaptureReader.open(file, warnings)) {
      while (reader.next()) {
        String hex = HexFormat.of().formatHex(reader.bytes());
        frames.add(new Saved(reader.timeNanos(), hex, reader.wireLength()));
      }
    }
    return frames;
  }

  /** The lines that tshark prints of some fields. */
  static List<String> tshark(Path file, String... fields) throws Exception {
    List<String> command = new ArrayList<>(List.of("tshark", "-nr", "" + file, "-Tfields"));
    Arrays.stream(fields).forEach(field -> command.add("-e" + field));
    return run(command.toArray(String[]::new)).lines().toList();
  }

  static String run(String... command) throws IOException, InterruptedException {
    assumeTrue(
        "true".equals(System.getenv("CI"))
            || Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
                .anyMatch(folder -> Files.isExecutable(Path.of(folder, command[0]))),
        command[0] + " is not installed");
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.DISCARD).start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(String.join(" ", command)).isZero();
    return output;
  }
}
