package dev.nfork.internal.worker;

import dev.nfork.internal.effects.Effects;
import dev.nfork.internal.effects.IcmpErrors;
import dev.nfork.internal.effects.KeyedDraws;
import dev.nfork.internal.effects.Message;
import dev.nfork.internal.effects.NewPackets;
import dev.nfork.internal.memory.OffHeap;
import dev.nfork.internal.mtu.Egress;
import dev.nfork.internal.mtu.Fitter;
import dev.nfork.internal.observe.Observed;
import dev.nfork.internal.packet.Parsing;
import dev.nfork.internal.port.Addresses;
import dev.nfork.internal.port.Mtus;
import dev.nfork.internal.port.Queues;
import dev.nfork.internal.program.Core;
import dev.nfork.internal.program.Declaration;
import dev.nfork.internal.program.Handlers;
import dev.nfork.internal.reassembly.Reassembly;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.tx.Transaction;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An instance of the NF, with all that its transactions need but packets and their sets. */
final class Station<S> {
  final Counts counts = new Counts();
  final Transaction transaction;
  final Effects effects;
  final NewPackets newPackets;
  final @Nullable Egress egress;
  final Attempts attempts;
  final HandlerContext<S> context;
  final Core core;
  final Handlers<S> handlers;
  private final Wiring wiring;

  /**
   * @param index the core whose pools and parts it uses
   * @param writer what its commits are known by, which no other station has
   */
  Station(Wiring wiring, int index, int writer, Queues queues, Observer.Factory observers) {
    this.wiring = wiring;
    RunPlan plan = wiring.plan;
    OffHeap memory = wiring.shared.memory();
    boolean hasStructures = !wiring.declaration.structures().isEmpty();
    int maxRecords = hasStructures ? plan.settings().get(Transaction.MAX_RECORDS) : 0;
    transaction =
        new Transaction(
            writer, wiring.shared.turn(), maxRecords, memory, plan.continuity().newJournal());
    transaction.setNowNanos(wiring.ports.startNanos());
    effects =
        new Effects(
            Observed.POSSIBLE ? this::observeMessage : wiring.sink,
            plan.randomSeed() + ((long) writer << 48),
            new KeyedDraws(plan.secret(), writer, plan.cores()));
    Parsing parsing = wiring.declaration.parsing();
    newPackets = new NewPackets(queues, memory, plan.ports().size(), parsing);
    Addresses addresses = wiring.addresses;
    IcmpErrors errors =
        new IcmpErrors(newPackets, effects, addresses, plan.settings().get(Declaration.ICMP_RATE));
    Fitter fitter = new Fitter(newPackets, effects, errors, parsing, memory);
    Reassembly reassembly = wiring.reassembly;
    egress =
        plan.mtus().least() == Mtus.NONE && reassembly == null
            ? null
            : new Egress(
                plan.mtus(),
                addresses.ports(),
                plan.place().innerPorts(),
                reassembly == null ? null : reassembly.wholes(),
                fitter,
                newPackets,
                effects,
                transaction::nowNanos);
    attempts = new Attempts(transaction, effects, newPackets, egress, counts, wiring.failureSites);
    context = new HandlerContext<>(transaction, effects, newPackets, errors, fitter, wiring);
    core = new Core(index, plan.place(), wiring.shared, transaction, context);
    attempts.observer = observers.observe(core);
    @SuppressWarnings("unchecked") // S is only a name for the state class of these handlers.
    Handlers<S> made = (Handlers<S>) plan.program().newHandlers(core);
    handlers = made;
    attempts.prepare();
  }

  private boolean observeMessage(Message message) {
    attempts.observer.said(message);
    return wiring.sink.offer(message);
  }

  /** Runs the init handler, as {@link #setUp} says. */
  void init() {
    setUp("@InitHandler", () -> handlers.init(context));
  }

  /** The same for the reload handler, with a step before it and one after it in its transaction. */
  void reload(Runnable before, Runnable after) {
    List<Addresses.Claim> claims = new ArrayList<>();
    context.liveClaims = claims;
    try {
      setUp(
          "@ReloadHandler",
          () -> {
            before.run();
            handlers.reload(context);
            after.run();
          });
    } finally {
      context.liveClaims = null;
    }
    wiring.addresses.replaceLiveClaims(claims);
  }

  /**
   * Runs a handler that may fill a whole table.
   *
   * @throws UsageException if that throws {@link IllegalArgumentException}, as for a bad setting
   */
  private void setUp(String role, Runnable handler) {
    int limit = transaction.limit().set(Integer.MAX_VALUE);
    Throwable failure = attempts.run(handler);
    transaction.limit().set(limit);
    if (failure instanceof IllegalArgumentException && failure.getMessage() != null) {
      throw new UsageException(
          wiring.plan.place().says(wiring.shared.secrets().hide(failure.getMessage())), failure);
    } else if (failure instanceof UsageException refusal) {
      throw refusal;
    } else if (failure instanceof OutOfMemoryError full) {
      throw wiring.shared.budget().explain(full);
    } else if (failure != null) {
      throw new IllegalStateException(
          wiring.plan.place().says("the " + role + " failed"),
          wiring.shared.secrets().hide(failure));
    }
  }
}
