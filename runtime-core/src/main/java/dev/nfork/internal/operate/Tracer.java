package dev.nfork.internal.operate;

import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.observe.Here;
import dev.nfork.internal.observe.Sites;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.port.Trail;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.report.Terminal;
import dev.nfork.internal.sets.Visit;
import dev.nfork.internal.worker.Observer;
import dev.nfork.testing.TestPacket;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Explains one core's packets, until so many have been shown. A chain's come stage by stage. */
public final class Tracer implements Observer {
  private static final class Story {
    long number;

    /** What earlier stages have told. */
    final List<String> lines = new ArrayList<>();

    String arrival = "";
    String set = "";
    String handler = "";
    String before = "";
    String after = "";
    int attempts;
    int verdictSite;
  }

  private final Core core;
  private final List<String> ports;
  private final AtomicLong traced;
  private final long limit;

  /** The stories of packets between two stages, by their buffers. All tracers share it. */
  private final Map<Long, Story> underWay;

  private final MessageSink sink;
  private final Here here;
  private final @Nullable Story[] stories = new Story[Queues.BURST];

  private Tracer(
      Core core,
      List<String> ports,
      AtomicLong traced,
      long limit,
      Map<Long, Story> underWay,
      MessageSink sink) {
    this.core = core;
    this.underWay = underWay;
    this.ports = core.place().flip() == 0 ? ports : ports.reversed();
    this.traced = traced;
    this.limit = limit;
    this.sink = sink;
    here = core.transaction().witness.here;
  }

  /** Observers that together explain so many packets. */
  public static Observer.Factory ofFirst(long packets, List<String> ports, MessageSink sink) {
    AtomicLong traced = new AtomicLong();
    Map<Long, Story> underWay = new ConcurrentHashMap<>();
    return core -> new Tracer(core, ports, traced, packets, underWay, sink);
  }

  @Override
  public void burst(PacketBuffer[] packets, int count) {
    for (int i = 0; i < count && (traced.get() < limit || !underWay.isEmpty()); i++) {
      PacketBuffer packet = packets[i];
      Story earlier = underWay.remove(packet.handle);
      Story story = new Story();
      if ((packet.trail & Trail.PASSED) == 0) {
        if (earlier != null) {
          // Its packet was taken out of its buffer, as a fragment that waits is.
          tell(earlier);
        }
        story.number = traced.incrementAndGet();
      } else if (earlier != null) {
        story.number = earlier.number;
        story.lines.addAll(earlier.lines);
      }
      if (story.number > 0 && story.number <= limit) {
        story.arrival = ports.get(packet.port) + ": " + TestPacket.of(packet.copyOfBytes());
        stories[i] = story;
      }
    }
  }

  @Override
  public void attempting(int position, PacketBuffer packet, Visit<?> visit) {
    Story story = stories[position];
    if (story != null) {
      story.attempts++;
      story.set =
          visit.isOrphan() ? "none" : visit.describeKey() + (visit.isLive() ? "" : " (not live)");
      story.handler =
          packet.isRunt()
              ? "none"
              : visit.isOrphan()
                  ? "@OrphanPacketHandler"
                  : visit.isLive() ? "@PacketHandler" : "@InitPacketSetHandler";
      story.before = visit.isOrphan() ? "" : StateText.of(visit.state());
      here.verdict = 0;
    }
  }

  @Override
  public void attempted(int position, PacketBuffer packet, Visit<?> visit) {
    Story story = stories[position];
    if (story != null) {
      story.after = visit.isOrphan() ? "" : StateText.of(visit.state()) + visit.describeFate();
      story.verdictSite = here.verdict;
    }
  }

  @Override
  public void leaving(int position, PacketBuffer packet) {
    Story story = position < 0 ? null : stories[position];
    if (story == null) {
      return;
    }
    stories[position] = null;
    boolean failed = packet.outPorts <= 0 && packet.whyDropped().equals("handler-error");
    String site = failed ? "" : Sites.get(story.verdictSite).place();
    String sent = TestPacket.of(packet.copyOfBytes()).toString();
    List<String> lines = story.lines;
    lines.add(
        "#"
            + story.number
            + (core.place().isInChain() ? " in " + core.place().stage() : "")
            + " on core "
            + core.index()
            + " from "
            + story.arrival);
    lines.add("  set:     " + story.set);
    lines.add(
        "  handler: " + story.handler + (story.attempts > 1 ? ", attempt " + story.attempts : ""));
    if (!story.before.isEmpty()) {
      lines.add("  before:  " + story.before);
      lines.add("  after:   " + (failed ? story.before : story.after));
    }
    lines.add("  verdict: " + verdictOf(packet) + (site.isEmpty() ? "" : " at " + site));
    if (packet.outPorts > 0 && !story.arrival.endsWith(sent)) {
      lines.add("  now:     " + sent);
    }
    if (packet.outPorts > 0
        && (packet.outPorts & core.place().innerPorts()) != 0
        && !Trail.isSpent(packet.trail)) {
      underWay.put(packet.handle, story);
    } else {
      tell(story);
    }
  }

  private void tell(Story story) {
    var _ =
        sink.offer(
            new Message.Traced(
                story.lines.stream().map(Terminal::plain).collect(Collectors.joining("\n"))));
  }

  private String verdictOf(PacketBuffer packet) {
    return packet.outPorts > 0
        ? BitSet.valueOf(new long[] {packet.outPorts}).stream()
            .mapToObj(ports::get)
            .collect(Collectors.joining(", ", "sent to ", ""))
        : "dropped as " + packet.whyDropped();
  }
}
