package dev.nfork.internal.processor.validate;

import dev.nfork.internal.processor.model.NfSource;
import java.util.List;
import javax.annotation.processing.Messager;
import javax.annotation.processing.RoundEnvironment;
import javax.lang.model.element.TypeElement;

/** Runs the rules. One instance serves a whole compile. */
public final class Validator {
  private final Problems problems;

  /** Each stage relies on those before it, so that one mistake gives one error. */
  private final List<List<Rule>> stages;

  /** Takes the NFs that earlier compiles put in the same output. */
  public Validator(Messager messager, List<TypeElement> earlier) {
    problems = new Problems(messager);
    stages =
        List.of(
            List.of(new NfClassRule(), new OneRoleRule()),
            List.of(
                new NameRule(earlier),
                new PortRule(),
                new AccessorRule(),
                new SettingRule(),
                new StructureRule(),
                new CallableRule(),
                new DuplicateHandlerRule(),
                new HandlerParameterRule(),
                new PeriodRule(),
                new PacketSetRule(),
                new SetHandlerRule()),
            List.of(
                new StateClassRule(),
                new KeyRule(),
                new MergeRule(),
                new ExpiryRule(),
                new DefaultForRule(),
                new NicRule(),
                new TrafficRule()));
  }

  /** Reports an NF's mistakes, and says whether it has none. */
  public boolean validate(NfSource nf) {
    int before = problems.count();
    for (List<Rule> stage : stages) {
      stage.forEach(rule -> rule.check(nf, problems));
      if (problems.count() != before) {
        return false;
      }
    }
    return true;
  }

  /** Reports the annotations of a round that no NF can ever see. */
  public void checkStrayAnnotations(RoundEnvironment round) {
    StrayAnnotationRule.check(round, problems);
  }
}
