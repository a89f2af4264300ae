package dev.nfork.internal.processor.validate;

import dev.nfork.internal.text.SettingType;
import java.util.Collection;
import java.util.HashSet;
import java.util.Set;
import javax.annotation.processing.Messager;
import javax.lang.model.element.Element;
import javax.tools.Diagnostic;

/** Reports errors, at most one per place, even where several NFs share a declaration. */
final class Problems {
  private final Messager messager;
  private final Set<Place> reported = new HashSet<>();
  private int count;

  Problems(Messager messager) {
    this.messager = messager;
  }

  /** How many errors have been found, repeats included. */
  int count() {
    return count;
  }

  void error(Element element, String message) {
    error(Place.of(element), message);
  }

  void error(Place place, String message) {
    count++;
    if (reported.add(place)) {
      messager.printMessage(
          Diagnostic.Kind.ERROR, message, place.element(), place.annotation(), place.value());
    }
  }

  /**
   * Says whether the launcher would accept a text as a parameter's value, and reports it if not.
   */
  boolean checkValue(Place place, String name, SettingType<?> type, String text) {
    try {
      var _ = type.parse(text);
      return true;
    } catch (IllegalArgumentException e) {
      error(place, "change the value of " + name + ": " + e.getMessage());
      return false;
    }
  }

  /** Reports each item of an array value that repeats an earlier one. */
  void checkDistinct(Place array, Object[] items) {
    Set<Object> seen = new HashSet<>();
    for (int i = 0; i < items.length; i++) {
      if (!seen.add(items[i])) {
        error(array.item(i), "'" + items[i] + "' is listed twice; remove one");
      }
    }
  }

  /** The message for a name that is not one of the choices. */
  static String unknown(String kind, String name, Collection<String> choices) {
    String fix =
        choices.isEmpty() ? "declare it first" : "choose from: " + String.join(", ", choices);
    return "there is no %s '%s'; %s".formatted(kind, name, fix);
  }

  void warning(Place place, String message) {
    messager.printMessage(
        Diagnostic.Kind.WARNING, message, place.element(), place.annotation(), place.value());
  }
}
