package dev.nfork.internal.structures;

import dev.nfork.internal.tx.Evidence;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The user's assignment to a field, taken apart so that a recipe can write it anew. Where the text
 * is missing or hard to read, its parts are stand-ins.
 *
 * @param comment says where the new line goes
 * @param target the expression whose field it is
 * @param operand what is added to the field, or stored in it
 */
record Statement(String comment, String target, String field, String operand, boolean subtracts) {
  private static final String CALL_CHAIN = "\\w+(?:\\(.*\\))?(?:\\.\\w+(?:\\(.*\\))?)*";

  static Statement of(Evidence.Assignment assignment, String valueClass) {
    String text = assignment.statement();
    Matcher whole = matcher(assignment, CALL_CHAIN, "[^;]+", ";");
    if (whole.matches()) {
      return of(assignment, whole, inPlaceOf(assignment.place(), text));
    }
    Matcher part = matcher(assignment, "(?<![\\w.])\\w+", "(?:[^;()]|\\(\\))+(?=[;)])", "");
    while (part.find()) {
      if (Stream.of("before", "after", "operand").anyMatch(name -> part.group(name) != null)) {
        return of(
            assignment, part, "// " + assignment.place() + ", with " + part.group() + " taken out");
      }
    }
    return new Statement(
        "// " + assignment.place() + ", in place of the assignment",
        variableFor(valueClass),
        assignment.field(),
        assignment.use() == Evidence.Use.SUM ? "amount" : "value",
        false);
  }

  private static Matcher matcher(
      Evidence.Assignment assignment, String target, String operand, String end) {
    return Pattern.compile(
            ("(?<before>\\+\\+|--)?(?<target>%s)\\.%s\\b"
                    + "(?:(?<after>\\+\\+|--)|\\s*(?<operator>[-+]?=)(?!=)\\s*(?<operand>%s))?%s")
                .formatted(target, Pattern.quote(assignment.field()), operand, end))
        .matcher(assignment.statement());
  }

  private static Statement of(Evidence.Assignment assignment, Matcher parts, String comment) {
    String field = assignment.field();
    String target = parts.group("target");
    String operand = parts.group("operand");
    if (operand == null) {
      boolean subtracts = "--".equals(parts.group("before")) || "--".equals(parts.group("after"));
      return new Statement(comment, target, field, "1", subtracts);
    }
    String operator = parts.group("operator");
    if (operator.equals("=") && assignment.use() == Evidence.Use.SUM) {
      String start = target + "." + field + " + ";
      operand = operand.startsWith(start) ? operand.substring(start.length()) : "amount";
    }
    return new Statement(comment, target, field, operand, operator.equals("-="));
  }

  /** What a variable of a class would be called. */
  static String variableFor(String type) {
    return type.isEmpty() ? "value" : Character.toLowerCase(type.charAt(0)) + type.substring(1);
  }

  /** The comment above a line that replaces one of the user's. */
  static String inPlaceOf(String place, String statement) {
    return "// " + place + (statement.isEmpty() ? "" : ", in place of " + statement);
  }

  /** Adds the operand, or a multiple of it, to a variable. */
  String addingTo(String variable, int times) {
    if (operand.equals("1") && times == 1) {
      return variable + (subtracts ? "--;" : "++;");
    }
    String factor = operand.matches("[\\w.()]+") ? operand : "(" + operand + ")";
    return variable
        + (subtracts ? " -= " : " += ")
        + (times == 1
            ? operand
            : operand.equals("1") ? String.valueOf(times) : times + " * " + factor)
        + ";";
  }

  String variable() {
    return target + "." + field;
  }
}
