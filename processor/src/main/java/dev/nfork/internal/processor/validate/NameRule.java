package dev.nfork.internal.processor.validate;

import dev.nfork.NetworkFunction;
import dev.nfork.internal.processor.model.Mirrors;
import dev.nfork.internal.processor.model.NfSource;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.lang.model.element.TypeElement;

/** An NF's name can be typed on the command line, and no other NF in the output has it. */
final class NameRule implements Rule {
  private final Map<String, String> classByName = new HashMap<>();

  NameRule(List<TypeElement> earlier) {
    earlier.forEach(this::claim);
  }

  @Override
  public void check(NfSource nf, Problems problems) {
    String name = nf.annotation().name();
    Place place = Place.of(nf.type(), NetworkFunction.class).member("name");
    String owner = claim(nf.type());
    if (!name.matches("[a-z0-9][a-z0-9-]*")) {
      problems.error(
          place,
          "'"
              + name
              + "' is not an NF's name; use lower-case letters, digits and hyphens, as in"
              + " anti-ddos");
    } else if (!nf.type().getQualifiedName().contentEquals(owner)) {
      problems.error(place, owner + " is also named '" + name + "'; rename one of them");
    }
  }

  /** The class that first asked for this NF's name. */
  private String claim(TypeElement nf) {
    return classByName.computeIfAbsent(
        Mirrors.annotation(nf, NetworkFunction.class).name(),
        _ -> nf.getQualifiedName().toString());
  }
}
