package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Member;
import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.finding.Rule;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Phase;
import dev.nfork.internal.check.flow.Thing;
import dev.nfork.internal.check.flow.Values;
import dev.nfork.internal.check.library.AllowList;
import dev.nfork.internal.check.library.Flag;
import dev.nfork.internal.check.library.Summary;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One call of NFork's own API, which keeps no argument but that of {@code SharedRef.set}. */
record ApiCall(Walk walk, Summary summary, Member member, Caller from) {
  /** The result, if the receiver is a structure; null for a call like any of the library's. */
  @Nullable Values apply(List<Values> arguments) {
    if (from.phase().kind() == Phase.Kind.LOGGED && !AllowList.classIs(summary.owner, Flag.VALUE)) {
      walk.findings.usedWhenLogged(summary.owner, from.site(), from.subject());
    }
    if (summary.owner.equals("dev/nfork/Context") && member.name().equals("write")) {
      walk.outputNames.add(arguments.get(1));
    }
    if (mayBeGivenAHolder()) {
      Values viewed = walk.heap.withBacking(walk.heap.union(arguments));
      walk.findings.atEnd(() -> refuseSharedHolders(viewed));
    }
    return AllowList.classIs(summary.owner, Flag.TRANSACTIONAL) ? onStructure(arguments) : null;
  }

  private Values onStructure(List<Values> arguments) {
    if (from.phase().kind() == Phase.Kind.CONSTRUCTOR && !summary.has(Flag.FIXED)) {
      walk.findings.add(
          Rule.STATE,
          from.site(),
          from.subject(),
          "A constructor or field initialiser cannot use "
              + member.label()
              + ": it runs on every core, outside any transaction. Move it to an @InitHandler.");
    }
    walk.thrownByStructures.flowTo(from.thrown());
    Values structure = arguments.getFirst();
    if (summary.has(Flag.PUBLISHES)) {
      walk.heap.store(structure, Provided.VALUES, arguments.getLast());
      if (from.phase().kind() != Phase.Kind.INIT) {
        walk.findings.atEnd(() -> walk.refsOfTraffic.addAll(walk.provided.accessorsOf(structure)));
      }
      walk.findings.atEnd(() -> new Publication(walk, from).check(arguments.getLast()));
    }
    if (summary.has(Flag.SELF) || member.type().returnType().isPrimitive()) {
      return structure;
    }
    Values held =
        walk.heap.load(structure, summary.has(Flag.KEY) ? Provided.KEYS : Provided.VALUES);
    if (summary.has(Flag.SHARED)) {
      return walk.heap.through(Thing.Access.SHARED, held);
    }
    return summary.has(Flag.MERGED) ? walk.heap.through(Thing.Access.MERGED, held) : held;
  }

  private boolean mayBeGivenAHolder() {
    return AllowList.classIs(summary.owner, Flag.HOLDER)
        || (summary.owner + summary.signature).contains("ByteView");
  }

  /** Even reading a holder changes it, since it notes which parts it has fetched. */
  private void refuseSharedHolders(Values viewed) {
    for (Thing thing : viewed.things()) {
      if (thing.access == Thing.Access.SHARED && AllowList.classIs(thing.type, Flag.HOLDER)) {
        walk.findings.add(
            Rule.STATE,
            from.site(),
            from.subject(),
            "Handler code cannot use a "
                + Names.simple(thing.type)
                + " that outlives the transaction. Make it a field of a @State or"
                + " @PacketSetState class, or use an array for a constant table.");
      }
    }
  }
}
