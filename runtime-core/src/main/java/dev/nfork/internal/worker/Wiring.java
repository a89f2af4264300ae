package dev.nfork.internal.worker;

import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.effects.Redactor;
import dev.nfork.internal.hash.KeyedHash;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Addresses;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.Place;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.reassembly.Reassembly;
import dev.nfork.internal.rss.RssFields;
import dev.nfork.internal.sets.SetRules;
import dev.nfork.internal.sets.Steering;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What joins the workers of one NF in a run. */
public final class Wiring {
  final RunPlan plan;
  final Declaration declaration;
  final Ports ports;
  final MessageSink sink;
  final SharedState shared;
  final SetRules rules;
  final Steering steering;
  final Addresses addresses;
  final List<Inbox> inboxes;

  /** Empty unless fragments have to be {@linkplain HandOver#gatherSlowly gathered}. */
  final List<Inbox> fragmentInboxes;

  final @Nullable Reassembly reassembly;

  /** The places from which a handler has thrown. Any core adds to it. */
  final Set<String> failureSites = ConcurrentHashMap.newKeySet();

  /** Null until something has needed it. */
  volatile @Nullable Desk desk;

  public Wiring(RunPlan plan, Ports ports, MessageSink sink, OffHeap memory) {
    this(plan, ports, sink, memory, null);
  }

  Wiring(
      RunPlan plan,
      Ports ports,
      MessageSink sink,
      OffHeap memory,
      @Nullable AtomicInteger inFlight) {
    Place place = plan.place();
    this.plan = plan;
    this.ports = ports;
    declaration = plan.program().declaration();
    shared =
        new SharedState(plan.settings(), plan.cores(), memory, KeyedHash.fromSeed(plan.hashSeed()));
    this.sink = declaration.hasSecret() ? new Redactor(shared.secrets(), sink) : sink;
    rules = new SetRules(declaration.packetSets(), plan.ports());
    steering =
        new Steering(
            plan.cores(),
            place.followsNic() ? ports.rss() : RssFields.NONE,
            declaration.followsFragments());
    addresses = place.isInChain() ? ports.addresses().forStage(place.flip()) : ports.addresses();
    inboxes = Stream.generate(() -> new Inbox(memory, inFlight)).limit(plan.cores()).toList();
    fragmentInboxes =
        Stream.generate(() -> new Inbox(memory, inFlight))
            .limit(inFlight != null && place.gathersFragments() ? plan.cores() : 0)
            .toList();
    reassembly =
        declaration.reassembledPorts() == 0
            ? null
            : new Reassembly(
                declaration.reassembledPorts(), plan.settings(), shared.hash(), memory);
  }
}
