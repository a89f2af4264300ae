package dev.nfork.internal.options;

import dev.nfork.internal.check.Verifier;
import dev.nfork.internal.check.walk.OutputNames;
import dev.nfork.internal.settings.Spelling;
import dev.nfork.internal.text.UsageException;
import dev.nfork.internal.worker.RunPlan;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/** The names given to {@code --file}, held against those in the code of an NF or a chain. */
public final class NamedOutputs {
  private final String nf;
  private final Set<String> constants = new TreeSet<>();

  /** Not in the code, but the NF may compute them. */
  private final List<String> doubtful;

  /** Refuses a name to which the NF can never write. */
  NamedOutputs(RunPlan plan, Collection<String> given) {
    nf = plan.name();
    boolean isComplete = true;
    for (RunPlan stage : plan.stages()) {
      OutputNames names = Verifier.outputNames(stage.program().declaration().type());
      constants.addAll(names.constants());
      isComplete &= names.isComplete();
    }
    doubtful = new ArrayList<>(given);
    doubtful.removeAll(constants);
    if (isComplete && !doubtful.isEmpty()) {
      String name = doubtful.getFirst();
      throw new UsageException(
          "--file: "
              + (constants.isEmpty()
                  ? "there is no output '%s'; %s never calls context.write".formatted(name, nf)
                  : Spelling.unknown("output", name, constants)));
    }
  }

  /** For a run that may never end. */
  public void warnOfUnchecked(Consumer<String> warn) {
    for (String name : doubtful) {
      warn.accept(
          "--file: %s computes the names of its outputs, so check that '%s' is one%s"
              .formatted(nf, name, hint(name, constants)));
    }
  }

  /** For a run that has ended, and has written to these outputs. */
  public void warnOfUnused(Set<String> written, Consumer<String> warn) {
    Set<String> known = new TreeSet<>(constants);
    known.addAll(written);
    for (String name : doubtful) {
      if (!written.contains(name)) {
        warn.accept(
            "--file: %s wrote nothing to an output '%s'%s".formatted(nf, name, hint(name, known)));
      }
    }
  }

  private static String hint(String name, Collection<String> known) {
    return Spelling.nearest(name, known).map(near -> "; did you mean '" + near + "'?").orElse("");
  }
}
