package dev.nfork.runtime.console;

import dev.nfork.ByteView;
import dev.nfork.Context;
import dev.nfork.ExpiredPacketSetHandler;
import dev.nfork.Field;
import dev.nfork.InitHandler;
import dev.nfork.NetworkFunction;
import dev.nfork.OrphanPacketHandler;
import dev.nfork.Packet;
import dev.nfork.PacketHandler;
import dev.nfork.PacketSet;
import dev.nfork.PacketSetState;
import dev.nfork.Protocol;
import dev.nfork.Setting;

/** Writes an IPFIX file (RFC 7011, RFC 5655) of its TCP sources, and the payloads of all else. */
@NetworkFunction(
    name = "test-exporter",
    ports = {"lan", "wan"})
@PacketSet(
    protocols = Protocol.TCP,
    fields = {Field.SRC_IP, Field.SRC_PORT})
abstract class Exporter {
  private static final int HEADERS = 20;
  private static final int TEMPLATE_SET = 2;
  private static final int TEMPLATE = 256;

  @PacketSetState
  static class Flow {
    int source;
    long packets;
  }

  @Setting(value = "", secret = true)
  abstract String key();

  @InitHandler
  void template(Context context) {
    ByteView message = message(TEMPLATE_SET, 12, context);
    message.setInt(HEADERS, TEMPLATE << 16 | 2);
    message.setInt(HEADERS + 4, 8 << 16 | Integer.BYTES); // sourceIPv4Address
    message.setInt(HEADERS + 8, 2 << 16 | Long.BYTES); // packetDeltaCount
    context.write("flows", message);
  }

  @PacketHandler
  void count(Packet packet, Flow flow) {
    flow.source = packet.ipv4().srcBits();
    flow.packets++;
    packet.send(1);
  }

  @ExpiredPacketSetHandler
  void export(Flow flow, Context context) {
    ByteView message = message(TEMPLATE, 12, context);
    message.setInt(HEADERS, flow.source);
    message.setLong(HEADERS + 4, flow.packets);
    context.write("flows", message);
  }

  @OrphanPacketHandler
  void other(Packet packet, Context context) {
    context.write("payloads", packet.payload().slice(1, packet.payload().length() - 1));
    packet.payload().setUint8(1, '?');
    if (packet.payload().getUint8(0) == '!') {
      throw new IllegalStateException("a failure that the test wants");
    }
    packet.send(1);
  }

  private static ByteView message(int setId, int recordBytes, Context context) {
    ByteView message = ByteView.of(new byte[HEADERS + recordBytes]);
    message.setInt(0, 10 << 16 | message.length());
    message.setInt(4, (int) (context.now() / 1_000_000_000));
    message.setInt(16, setId << 16 | (4 + recordBytes));
    return message;
  }
}
