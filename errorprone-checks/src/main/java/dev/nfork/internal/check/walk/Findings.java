package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.finding.Finding;
import dev.nfork.internal.check.finding.Rule;
import dev.nfork.internal.check.finding.Site;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Phase;
import dev.nfork.internal.check.flow.Slots;
import dev.nfork.internal.check.flow.Thing;
import dev.nfork.internal.check.flow.Values;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a walk finds. Some judgements need the whole flow of references, and wait for its end. */
final class Findings {
  private static final String USE_STATE =
      " Keep what changes in a @PacketSetState or in @AggregateState, or count with"
          + " context.count(name).";

  private final Map<String, Finding> byPlace = new LinkedHashMap<>();
  private final List<Runnable> judgements = new ArrayList<>();
  private final Blame blame;

  Findings(Blame blame) {
    this.blame = blame;
  }

  void add(Finding finding) {
    // A dependency's garbage is mostly on its ways to an exception, which only its source shows.
    Finding call = finding.rule() == Rule.ALLOCATION ? null : blame.onOwnCall(finding);
    if (call != null) {
      // One reason is enough, and the rules are in order of how much they tell.
      byPlace.merge(
          call.site() + call.subject(),
          call,
          (first, next) -> next.rule().compareTo(first.rule()) < 0 ? next : first);
      return;
    }
    Site site = finding.site();
    byPlace.putIfAbsent(
        site.line() == 0 ? site.toString() : site.path() + ":" + site.line() + finding.rule(),
        finding);
  }

  void add(Rule rule, Site site, String subject, String message) {
    add(new Finding(rule, site, subject, message));
  }

  void atEnd(Runnable judgement) {
    judgements.add(judgement);
  }

  List<Finding> finish() {
    judgements.forEach(Runnable::run);
    return List.copyOf(byPlace.values());
  }

  void sharedWrite(Values value, Site site, String subject) {
    Set<Thing> seen = new HashSet<>();
    for (Deque<Thing> open = new ArrayDeque<>(value.things()); !open.isEmpty(); ) {
      Thing thing = open.pop();
      if (thing.isBorrowed()) {
        escape(thing, site, subject);
        return;
      }
      if (seen.add(thing)) {
        open.addAll(thing.holds(Slots.BACKING));
      }
    }
    add(
        Rule.STATE,
        site,
        subject,
        "Handler code cannot write to "
            + (subject.equals(Finding.ELEMENT)
                ? "an array that"
                : "'" + subject + "' here: what it changes")
            + " outlives the transaction, so cores would race or disagree, and a retried handler"
            + " would write twice."
            + USE_STATE);
  }

  void mergedWrite(Site site, String subject) {
    add(
        Rule.ESCAPE,
        site,
        subject,
        "Handler code cannot write to the value of Distributed.read(), or to the part in a @Merge"
            + " method: it is a copy, and the write would be lost. Write to update(), or to the"
            + " total.");
  }

  void unknown(String what, Site site, String subject) {
    add(
        Rule.STATE,
        site,
        subject,
        "Handler code cannot "
            + what
            + " this object: NFork cannot tell where it comes from, so other cores may have it"
            + " too. Get it from a generic method or a field that has its type.");
  }

  /** An exception that ends a handler is printed later, by another thread. */
  void usedWhenLogged(String type, Site site, String subject) {
    add(
        Rule.ESCAPE,
        site,
        subject,
        "An exception's methods cannot use a "
            + Names.simple(type)
            + ": they run when it is logged, after the handler has ended. Build the message in the"
            + " exception's constructor.");
  }

  void identityHash(Thing thing, String method, Site site, String subject) {
    add(
        Rule.EFFECT,
        site,
        subject,
        "Handler code cannot use the "
            + method
            + "() of "
            + nameOf(thing)
            + ", by itself or inside a record or a collection: it comes from an identity hash,"
            + " which differs from one attempt or run to the next. Use the object's fields,"
            + " Arrays."
            + method
            + "() for an array, or an enum's ordinal().");
  }

  static String nameOf(Thing thing) {
    return switch (thing.origin) {
      case FUNCTION -> "a lambda";
      case UNKNOWN -> "an object of unknown class";
      default -> Names.isArray(thing.type) ? "an array" : Names.simple(thing.type);
    };
  }

  void escape(Thing thing, Site site, String subject) {
    add(
        Rule.ESCAPE,
        site,
        subject,
        "Handler code cannot keep a "
            + Names.simple(thing.type)
            + ": it is valid only until the handler returns, and is then reused. Copy the values"
            + " that you need.");
  }

  void mutableField(String name, Site site) {
    add(
        Rule.STATE,
        site,
        name,
        "Handler code cannot use '"
            + name
            + "': it outlives the transaction and is not final. Make"
            + " it final or a @Setting."
            + USE_STATE);
  }

  void liveInConstructor(String setting, Site site) {
    add(
        Rule.STATE,
        site,
        setting,
        "A constructor or field initialiser cannot read the live setting '"
            + setting
            + "': what it keeps would miss every change. Read it in a handler, or derive a value"
            + " from it in the @ReloadHandler and keep that in a SharedRef.");
  }

  void lock(Site site, String subject) {
    add(
        Rule.CONCURRENCY,
        site,
        subject,
        "Handler code cannot use synchronized: a lock stalls other cores, and what it guards is not"
            + " undone when a handler is retried. Remove it, and keep shared data in"
            + " @AggregateState, where each handler is already atomic.");
  }

  void volatileField(String name, Site site) {
    add(
        Rule.CONCURRENCY,
        site,
        name,
        "Handler code cannot use the volatile field '"
            + name
            + "': it is outside the transaction,"
            + " so cores race on it. Use a plain field of a @PacketSetState or @State class, or a"
            + " SharedRef for a value that is replaced whole.");
  }

  void runtimeType(String type, Site site, String subject) {
    add(
        Rule.ESCAPE,
        site,
        subject,
        "Handler code cannot use "
            + type.replace('/', '.')
            + ": it belongs to the runtime, which"
            + " works outside the transaction. Use dev.nfork and dev.nfork.state, and keep your"
            + " own classes out of NFork's packages.");
  }

  void allocation(String what, Caller from) {
    if (from.phase().kind() == Phase.Kind.PACKET) {
      add(
          Rule.ALLOCATION,
          from.site(),
          from.subject(),
          what
              + " is likely to make garbage for each packet, and collecting that pauses every core."
              + " Keep bytes and numbers in a holder, or build constants once in a static final"
              + " field.");
    }
  }
}
