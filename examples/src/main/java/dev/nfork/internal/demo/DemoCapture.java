package dev.nfork.internal.demo;

import dev.nfork.Tcp;
import dev.nfork.internal.capture.CaptureWriter;
import dev.nfork.testing.TestPacket;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** A made-up minute in an office: people browse the web, while someone outside scans them. */
final class DemoCapture {
  static final String OFFICE = "10.0.0.0/24";
  static final int VISITS = 200;
  static final int PROBES = 150;

  private static final long START_NANOS = 1_767_225_600_000_000_000L;
  private static final long PACKET_GAP_NANOS = 100_000;
  private static final long VISIT_GAP_NANOS = 300_000_000;
  private static final int[] SCANNED_PORTS = {22, 23, 445, 3389, 5900};

  private DemoCapture() {}

  static void write(Path file) {
    try (CaptureWriter writer = CaptureWriter.create(file)) {
      for (int visit = 0; visit < VISITS; visit++) {
        long time = START_NANOS + visit * VISIT_GAP_NANOS;
        for (TestPacket packet : packetsOf(visit)) {
          writer.write(time, packet.bytes());
          time += PACKET_GAP_NANOS;
        }
      }
    }
  }

  private static List<TestPacket> packetsOf(int visit) {
    String person = "10.0.0." + (10 + visit % 30);
    TestPacket out = TestPacket.tcp(person, 40_000 + visit, "198.51.100." + (1 + visit % 9), 80);
    TestPacket in = out.reply();
    String request = "GET /page/" + visit + " HTTP/1.1\r\nHost: example.com\r\n\r\n";
    String response = "HTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\nHello\n";
    int sent = 1 + request.length();
    int received = 1 + response.length();
    List<TestPacket> packets = new ArrayList<>();
    packets.add(segment(out, Tcp.SYN, 0, 0));
    packets.add(segment(in, Tcp.SYN | Tcp.ACK, 0, 1));
    packets.add(segment(out, Tcp.ACK, 1, 1).withPayload(request));
    packets.add(segment(in, Tcp.ACK, 1, sent).withPayload(response));
    packets.add(segment(out, Tcp.FIN | Tcp.ACK, sent, received));
    packets.add(segment(in, Tcp.FIN | Tcp.ACK, received, sent + 1));
    packets.add(segment(out, Tcp.ACK, sent + 1, received + 1));
    if (visit < PROBES) {
      int port = SCANNED_PORTS[visit / 30];
      packets.add(TestPacket.tcp("203.0.113.66", 55_555, person, port).withFlags(Tcp.SYN));
    }
    return packets;
  }

  private static TestPacket segment(TestPacket base, int flags, int sequence, int acknowledgment) {
    return base.withFlags(flags).withSequence(sequence).withAcknowledgment(acknowledgment);
  }
}
