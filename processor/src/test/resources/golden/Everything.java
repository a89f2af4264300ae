package sample;

import dev.nfork.*;
import dev.nfork.state.*;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** Uses {@code every} kind of <b>declaration</b>, e.g. a {@link SharedMap}. */
@NetworkFunction(name = "everything", ports = {"lan", "wan"})
@PacketSet(ports = "lan", fields = Field.SRC_IP, capacity = 100)
@PacketSet(ports = "wan", fields = Field.DST_IP, icmpErrors = true)
@Traffic(pattern = Traffic.Pattern.SESSIONS, port = "lan", protocol = Protocol.TCP,
    newFlowEvery = 10, settings = "lastPort={flows}")
public abstract class Everything {
  enum Mode { OPEN, HALF_CLOSED, CLOSED }

  record Endpoint(IpAddress address, char port) {}
  record Key(Endpoint from, boolean up, byte tos, short vlan, int id, float load, double cost, Mode mode) {}

  static class Base { long seen; }

  @State
  static class Entry extends Base {
    static final int LIMIT = 3;
    boolean up;
    byte tos;
    short vlan;
    char port;
    int id = 7;
    float load;
    double cost;
    Mode mode = Mode.OPEN;
    final AddressHolder peer = new AddressHolder();
    final Bytes name = new Bytes(16);
    final LongArray times = new LongArray(4);
  }

  /** The first port & so on: "$1". */
  @Setting("1024") abstract int firstPort();
  @Setting("2047") abstract int lastPort();
  @Setting("half-closed") abstract Mode mode();
  @Setting("10.0.0.0/8, 2001:db8::/32") abstract List<Prefix> inside();
  @Setting("1s") abstract Duration patience();

  @AggregateState(capacity = 64, timeout = "30s") abstract SharedMap<Key, Entry> entries();
  @AggregateState(capacity = 64) abstract SharedMap<Integer, Entry> byId();
  @AggregateState(groupSize = 16, timeout = "1s") abstract Allocator ports();
  @AggregateState(capacity = 8) abstract Allocator tickets();
  @AggregateState(capacity = 8) abstract SharedVector<Entry> slots();
  @AggregateState abstract SharedRef<List<String>> rules();

  @DefaultFor("ports.capacity")
  static int portCount(int lastPort, int firstPort) { return lastPort - firstPort + 1; }

  @OnExpiry("entries") void forget(Context context, Entry entry, Key key) {}
  @OnExpiry("ports") static void release(int port) {}

  @InitHandler void start() throws IOException {}
  @ExitHandler static void stop(Context context) {}
  @PacketHandler void forward(PacketSetKey key, Packet packet) {}
  @ExpiredPacketSetHandler void ended(Context context, PacketSetKey key) {}
  @OrphanPacketHandler void other(Packet packet) {}
  @PeriodicHandler("1s") void tick() {}
  @PeriodicHandler("1min") void report(Context context) {}
}
