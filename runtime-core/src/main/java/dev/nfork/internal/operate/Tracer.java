package dev.nfork.internal.operate;

import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.observe.Here;
import dev.nfork.internal.observe.Sites;
import dev.nfork.internal.packet.PacketBuffer;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.report.Terminal;
import dev.nfork.internal.sets.Visit;
import dev.nfork.internal.worker.Observer;
import dev.nfork.testing.TestPacket;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Explains one core's packets, until so many have been shown. */
public final class Tracer implements Observer {
  private static final class Story {
    long number;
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
  private final MessageSink sink;
  private final Here here;
  private final @Nullable Story[] stories = new Story[Queues.BURST];

  private Tracer(Core core, List<String> ports, AtomicLong traced, long limit, MessageSink sink) {
    this.core = core;
    this.ports = ports;
    this.traced = traced;
    this.limit = limit;
    this.sink = sink;
    here = core.transaction().witness.here;
  }

  /** Observers that together explain so many packets. */
  public static Observer.Factory ofFirst(long packets, List<String> ports, MessageSink sink) {
    AtomicLong traced = new AtomicLong();
    return core -> new Tracer(core, ports, traced, packets, sink);
  }

  @Override
  public void burst(PacketBuffer[] packets, int count) {
    for (int i = 0; i < count && traced.get() < limit; i++) {
      Story story = new Story();
      story.number = traced.incrementAndGet();
      story.arrival = ports.get(packets[i].port) + ": " + TestPacket.of(packets[i].copyOfBytes());
      stories[i] = story.number <= limit ? story : null;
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
    List<String> lines = new ArrayList<>();
    lines.add("#" + story.number + " on core " + core.index() + " from " + story.arrival);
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
    var _ =
        sink.offer(
            new Message.Traced(
                lines.stream().map(Terminal::plain).collect(Collectors.joining("\n"))));
  }

  private String verdictOf(PacketBuffer packet) {
    return packet.outPorts > 0
        ? BitSet.valueOf(new long[] {packet.outPorts}).stream()
            .mapToObj(ports::get)
            .collect(Collectors.joining(", ", "sent to ", ""))
        : "dropped as " + packet.whyDropped();
  }
}
