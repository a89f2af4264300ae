package dev.nfork.internal.processor.validate;

import dev.nfork.PeriodicHandler;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import dev.nfork.internal.text.SettingType;

/** A period is a duration above zero. */
final class PeriodRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    for (Method method : nf.methods(Role.PERIODIC)) {
      problems.checkValue(
          Place.valueOf(method, Role.PERIODIC),
          method.name() + ".period",
          SettingType.POSITIVE_DURATION,
          method.annotation(PeriodicHandler.class).value());
    }
  }
}
