package dev.nfork.internal.worker;

import dev.nfork.internal.effects.MessageSink;
import dev.nfork.internal.effects.Redactor;
import dev.nfork.internal.hash.KeyedHash;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.port.Ports;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.SharedState;
import dev.nfork.internal.reassembly.Reassembly;
import dev.nfork.internal.sets.SetRules;
import dev.nfork.internal.sets.Steering;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What joins the workers of one run. */
public final class Wiring {
  final RunPlan plan;
  final Declaration declaration;
  final Ports ports;
  final MessageSink sink;
  final SharedState shared;
  final SetRules rules;
  final Steering steering;
  final List<Inbox> inboxes;
  final @Nullable Reassembly reassembly;

  /** The places from which a handler has thrown. Any core adds to it. */
  final Set<String> failureSites = ConcurrentHashMap.newKeySet();

  /** Null until something has needed it. */
  volatile @Nullable Desk desk;

  /** Whether another process has taken the run over. */
  volatile boolean isRetired;

  public Wiring(RunPlan plan, Ports ports, MessageSink sink, OffHeap memory) {
    this.plan = plan;
    this.ports = ports;
    declaration = plan.program().declaration();
    shared =
        new SharedState(plan.settings(), plan.cores(), memory, KeyedHash.fromSeed(plan.hashSeed()));
    this.sink = declaration.hasSecret() ? new Redactor(shared.secrets(), sink) : sink;
    rules = new SetRules(declaration.packetSets(), plan.ports());
    steering = new Steering(plan.cores(), ports.rss(), declaration.followsFragments());
    inboxes = Stream.generate(() -> new Inbox(memory)).limit(plan.cores()).toList();
    reassembly =
        declaration.reassembledPorts() == 0
            ? null
            : new Reassembly(
                declaration.reassembledPorts(), plan.settings(), shared.hash(), memory);
  }
}
