package dev.nfork.internal.processor.validate;

import dev.nfork.DefaultFor;
import dev.nfork.internal.processor.model.Method;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import dev.nfork.internal.processor.model.Role;
import dev.nfork.internal.text.SettingType;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import javax.lang.model.element.VariableElement;
import javax.lang.model.type.TypeMirror;

/** A {@link DefaultFor} method turns settings into a value of the parameter that it names. */
final class DefaultForRule implements Rule {
  @Override
  public void check(NfSource nf, Problems problems) {
    Map<String, SettingType<?>> parameters = LaunchParameters.builtIn(nf);
    Set<String> seen = new HashSet<>();
    for (Method method : nf.methods(Role.DEFAULT_FOR)) {
      String name = method.annotation(DefaultFor.class).value();
      Place place = Place.valueOf(method, Role.DEFAULT_FOR);
      SettingType<?> type = parameters.get(name);
      if (type == null) {
        problems.error(place, Problems.unknown("parameter", name, parameters.keySet()));
      } else if (!seen.add(name)) {
        problems.error(place, "another method already gives the default of " + name + "; keep one");
      } else {
        checkResult(method, name, type, problems);
      }
      checkParameters(method, nf, problems);
    }
  }

  private static void checkResult(
      Method method, String name, SettingType<?> type, Problems problems) {
    TypeMirror result = method.returnType();
    if (type.name().equals(SettingType.DURATION.name())) {
      if (!Mirrors.is(result, Duration.class)) {
        problems.error(method.element(), name + " is a duration; return a Duration");
      }
    } else if (!Mirrors.is(result, int.class) && !Mirrors.is(result, long.class)) {
      problems.error(method.element(), name + " is a whole number; return an int or a long");
    }
  }

  private static void checkParameters(Method method, NfSource nf, Problems problems) {
    for (int i = 0; i < method.parameterTypes().size(); i++) {
      VariableElement parameter = method.parameter(i);
      String name = Mirrors.name(parameter);
      Optional<TypeMirror> type = nf.method(Role.SETTING, name).map(Method::returnType);
      if (type.isEmpty()) {
        String message =
            Problems.unknown(
                "setting", name, nf.methods(Role.SETTING).stream().map(Method::name).toList());
        problems.error(
            parameter,
            name.equals("arg" + i)
                ? "the class file of "
                    + method.name()
                    + "() has no parameter names; compile it with -parameters"
                : message);
      } else if (!nf.types().isSameType(type.get(), method.parameterTypes().get(i))) {
        problems.error(
            parameter,
            "setting " + name + " is of type " + type.get() + "; give this parameter that type");
      }
    }
  }
}
