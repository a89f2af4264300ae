package dev.nfork.internal.bench;

import dev.nfork.internal.memory.Memory;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.BufferBounds;
import dev.nfork.internal.port.Frame;
import dev.nfork.internal.rss.RssFields;
import dev.nfork.internal.sets.Classifier;
import dev.nfork.internal.sets.SetKey;
import dev.nfork.internal.sets.SetRules;
import dev.nfork.internal.sets.Steering;
import dev.nfork.testing.TestPacket;
import java.util.List;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The steps before a handler, each with those before it, on one frame in the cache. */
public class PacketPath extends Defaults {
  @Param({"10.0.0.1", "2001:db8::1"})
  public String address = "";

  private final OffHeap memory = new OffHeap();
  private final PacketBuffer packet = new PacketBuffer(BufferBounds.FIXED, memory, 2);
  private final SetRules rules =
      new SetRules(Rig.program("firewall").declaration().packetSets(), List.of("lan", "wan"));
  private final Classifier classifier = new Classifier(rules, memory);
  private final SetKey key = new SetKey(rules);
  private final Steering steering = new Steering(8, RssFields.ADDRESSES_AND_PORTS, false);

  @Setup
  public void write() {
    byte[] frame = TestPacket.tcp(address, 40_000, address, 443).bytes();
    packet.address = memory.allocate(Frame.MIN_CAPACITY);
    packet.length = frame.length;
    Memory.copyFromArray(frame, 0, packet.address, frame.length);
  }

  @Benchmark
  public int parse() {
    packet.begin();
    return packet.kind();
  }

  @Benchmark
  public boolean makeKey() {
    packet.begin();
    classifier.classify(packet, key);
    return key.isOrphan();
  }

  @Benchmark
  public int steer() {
    return makeKey() ? 0 : steering.ownerOf(packet, key, 0);
  }
}
