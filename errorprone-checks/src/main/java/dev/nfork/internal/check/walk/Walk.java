package dev.nfork.internal.check.walk;

import dev.nfork.internal.check.code.ClassSource;
import dev.nfork.internal.check.code.Classes;
import dev.nfork.internal.check.code.Methods;
import dev.nfork.internal.check.code.Names;
import dev.nfork.internal.check.finding.Finding;
import dev.nfork.internal.check.finding.Rule;
import dev.nfork.internal.check.finding.Site;
import dev.nfork.internal.check.flow.Caller;
import dev.nfork.internal.check.flow.Frame;
import dev.nfork.internal.check.flow.Frames;
import dev.nfork.internal.check.flow.Heap;
import dev.nfork.internal.check.flow.Phase;
import dev.nfork.internal.check.flow.Values;
import dev.nfork.internal.check.library.AllowList;
import dev.nfork.internal.text.UsageException;
import java.lang.classfile.ClassModel;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** One walk over all that an NF's handlers can reach, and the parts that do it. */
public final class Walk {
  final Heap heap = new Heap();
  final Frames frames = new Frames(heap);
  final Overrun overrun = new Overrun();
  final String nf;
  final Blame blame;
  final Findings findings;
  final Classes classes;
  final Methods methods;
  final Casts casts;
  final Allocations allocations;
  final Fields fields;
  final Writes writes;
  final Calls calls;
  final LibraryCalls library;
  final QuietCalls quiet;
  final Provided provided;

  /** The exceptions that end a handler or an initialiser. */
  final Values uncaught = heap.values();

  /** Those of them that leave a key, a state's constructor or a callback, and so a structure. */
  final Values thrownByStructures = heap.values();

  final Set<String> refsOfTraffic = new HashSet<>();
  final List<Values> outputNames = new ArrayList<>();

  /**
   * What a walk has found.
   *
   * @param refsOfTraffic the {@code SharedRef}s that more than the init and reload handlers may set
   */
  public record Result(
      List<Finding> findings, Set<String> refsOfTraffic, OutputNames outputNames) {}

  Walk(String nf, ClassSource source, Predicate<String> isOwn) {
    this.nf = nf;
    blame = new Blame(isOwn);
    findings = new Findings(blame);
    classes = new Classes(source, AllowList::names);
    methods = new Methods(classes);
    casts = new Casts(this);
    allocations = new Allocations(this);
    fields = new Fields(this);
    writes = new Writes(this);
    calls = new Calls(this);
    library = new LibraryCalls(this);
    quiet = new QuietCalls(this);
    provided = new Provided(this);
  }

  /**
   * Takes a class's internal name.
   *
   * @param isOwn which classes the user has written. It decides only where a finding is reported.
   */
  public static Result from(String nf, ClassSource source, Predicate<String> isOwn) {
    Walk walk = new Walk(nf, source, isOwn);
    ClassModel model = walk.classes.user(nf);
    if (model == null) {
      throw new UsageException(
          "the class file of " + nf + " cannot be read, so it cannot be checked");
    }
    Site site = Site.in(model, Names.CONSTRUCTOR, 0, null);
    if (walk.isVisible(nf, site, Names.simple(nf))) {
      new Roots(walk, nf, site).start();
    }
    List<Finding> findings =
        walk.heap.solve()
            ? walk.findings.finish()
            : List.of(walk.overrun.refusal(site, walk.blame));
    return new Result(findings, Set.copyOf(walk.refsOfTraffic), OutputNames.of(walk.outputNames));
  }

  /** A place from which the runtime calls. */
  Caller runtime(Phase phase, Site site) {
    Frame root = frames.root(phase);
    root.thrown.flowTo(uncaught);
    return root.newCaller(site, Caller.RUNTIME);
  }

  /** A place from which a structure calls, in the middle of a handler. */
  Caller structure(Site site) {
    Caller from = runtime(Phase.of(Phase.Kind.OTHER), site);
    from.thrown().flowTo(thrownByStructures);
    return from;
  }

  /** Refuses a class that handler code may not name, or that cannot be read. */
  boolean isVisible(String type, Site site, String subject) {
    for (String each : classes.isLibrary(type) ? List.<String>of() : classes.hierarchy(type)) {
      if (Names.isRuntime(each)) {
        findings.runtimeType(each, site, subject);
        return false;
      }
      if (!classes.isLibrary(each) && classes.user(each) == null) {
        findings.add(
            Rule.UNCHECKED,
            site,
            subject,
            "Handler code uses "
                + each.replace('/', '.')
                + ", which is not in the jar. Add its dependency.");
        return false;
      }
    }
    return true;
  }
}
