package dev.nfork.internal.packet;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.nfork.IpAddress;
import dev.nfork.testing.TestPacket;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Has tshark judge the checksums of built and rewritten packets. */
class TsharkChecksumsTest {
  private static final String GOOD = "1";
  private static final String BAD = "0";

  @AutoClose private final GuardedBuffer buffer = new GuardedBuffer();
  @TempDir Path folder;

  @Test
  void tsharkAgrees() throws Exception {
    assumeTrue(hasTshark() || "true".equals(System.getenv("CI")), "tshark is not installed");
    List<TestPacket> frames = new ArrayList<>();
    frames.add(Samples.patched(Samples.TCP6, 70, "1234"));
    RandomEdits edits = new RandomEdits(new Random(2));
    for (TestPacket sample : Samples.datagrams()) {
      frames.addAll(List.of(sample, sample.reply()));
      PacketBuffer packet = buffer.load(sample);
      // tshark follows a routing header to the final destination, but not inside a quote.
      if (packet.isIpv4() || packet.routingHeader == 0) {
        frames.add(sample.icmpError(sample.dstIp(), 3, 1));
      }
      for (int step = 0; step < 20; step++) {
        edits.fitting(packet);
        frames.add(buffer.frame());
      }
    }
    frames.addAll(compressedRoutes());

    List<List<String>> statuses = checksumStatuses(frames);

    assertThat(statuses).hasSameSizeAs(frames);
    assertThat(statuses.getFirst()).containsExactly(BAD);
    for (int i = 1; i < frames.size(); i++) {
      int layers = frames.get(i).srcIp().contains(":") ? 1 : 2;
      assertThat(statuses.get(i)).as("%s", frames.get(i)).doesNotContain(BAD);
      assertThat(statuses.get(i))
          .as("%s", frames.get(i))
          .filteredOn(GOOD::equals)
          .hasSizeGreaterThanOrEqualTo(layers);
    }
  }

  /** An RPL route's last hop shares its first five bytes with the header's destination. */
  private List<TestPacket> compressedRoutes() {
    String route = "02 03 01 55 500000 0102030405060708090a0b 0000000000";
    PacketBuffer packet = buffer.load(Samples.withExtension(Samples.UDP6, 43, route));
    packet.updateChecksums();
    TestPacket computed = buffer.frame();
    packet.ip().setDst(IpAddress.parse("fd12:3456:789a::1"));
    return List.of(computed, buffer.frame());
  }

  private List<List<String>> checksumStatuses(List<TestPacket> frames) throws Exception {
    List<String> command = new ArrayList<>(List.of("tshark", "-n", "-T", "fields"));
    command.addAll(List.of("-r", capture(frames).toString()));
    for (String protocol : List.of("ip", "tcp", "udp")) {
      command.addAll(List.of("-o", protocol + ".check_checksum:TRUE"));
    }
    for (String protocol : List.of("ip", "tcp", "udp", "icmp", "icmpv6")) {
      command.addAll(List.of("-e", protocol + ".checksum.status"));
    }
    Path output = folder.resolve("fields");
    Path errors = folder.resolve("errors");
    Process tshark =
        new ProcessBuilder(command)
            .redirectOutput(output.toFile())
            .redirectError(errors.toFile())
            .start();
    try {
      assertThat(tshark.waitFor(2, TimeUnit.MINUTES)).isTrue();
      assertThat(tshark.exitValue()).as(Files.readString(errors)).isZero();
    } finally {
      tshark.destroyForcibly();
    }
    return Files.readAllLines(output).stream()
        .map(line -> List.of(line.strip().split("[\t,]+", -1)))
        .toList();
  }

  private Path capture(List<TestPacket> frames) throws IOException {
    Path file = folder.resolve("frames.pcap");
    try (DataOutputStream out = new DataOutputStream(Files.newOutputStream(file))) {
      for (int word : new int[] {0xA1B2_C3D4, 0x0002_0004, 0, 0, 0xFFFF, 1}) {
        out.writeInt(word);
      }
      for (TestPacket frame : frames) {
        out.writeLong(0);
        out.writeInt(frame.length());
        out.writeInt(frame.length());
        out.write(frame.bytes());
      }
    }
    return file;
  }

  private static boolean hasTshark() {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
        .anyMatch(directory -> Files.isExecutable(Path.of(directory, "tshark")));
  }
}
