package dev.nfork.internal.profile;

import dev.nfork.internal.check.code.ClassSource;
import dev.nfork.internal.observe.Sites;
import dev.nfork.internal.tx.Evidence.Handler;
import dev.nfork.internal.tx.Evidence.Use;
import dev.nfork.internal.tx.Evidence.When;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.MethodModel;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Which of an NF's handlers reach which code. It only chooses advice, so unlike the checker it may
 * miss a call through an interface.
 */
final class HandlerCode {
  private static final Map<String, When> HANDLERS =
      Map.of(
          "Ldev/nfork/PacketHandler;", When.ON_EVERY_PACKET,
          "Ldev/nfork/OrphanPacketHandler;", When.ON_EVERY_PACKET,
          "Ldev/nfork/InitPacketSetHandler;", When.ON_FIRST_PACKETS,
          "Ldev/nfork/ExpiredPacketSetHandler;", When.ON_EXPIRY,
          "Ldev/nfork/OnExpiry;", When.ON_EXPIRY,
          "Ldev/nfork/PeriodicHandler;", When.PERIODICALLY,
          "Ldev/nfork/ReloadHandler;", When.ONCE,
          "Ldev/nfork/InitHandler;", When.ONCE,
          "Ldev/nfork/ExitHandler;", When.ONCE);

  private static final String NOT_THE_USERS =
      "java/.*|\\[.*|dev/nfork/((internal|state|spi)/.*|[^/]*)";

  private record Reach(Handler handler, List<MethodFacts> methods) {}

  private final ClassSource source;
  private final Map<String, Optional<ClassModel>> classes = new HashMap<>();

  /** The most frequent handler first. */
  private final List<Reach> reaches = new ArrayList<>();

  HandlerCode(Class<?> nf) {
    source = ClassSource.of(nf.getClassLoader());
    for (MethodModel method : methodsOf(nf.getName().replace('.', '/')).toList()) {
      method.findAttributes(Attributes.runtimeInvisibleAnnotations()).stream()
          .flatMap(attribute -> attribute.annotations().stream())
          .flatMap(each -> Stream.ofNullable(HANDLERS.get(each.className().stringValue())))
          .map(when -> new Handler(method.methodName().stringValue(), when))
          .forEach(handler -> reaches.add(new Reach(handler, reachedFrom(method))));
    }
    reaches.sort(Comparator.comparing((Reach each) -> each.handler.when()).reversed());
  }

  /** The most frequent one that reaches a line. */
  Handler handlerOf(Sites.Line line) {
    return reaches.stream()
        .filter(reach -> reach.methods.stream().anyMatch(method -> method.has(line)))
        .map(Reach::handler)
        .findFirst()
        .orElse(Handler.UNKNOWN);
  }

  Use useAt(Sites.Line assignment) {
    return reaches.stream()
        .flatMap(reach -> reach.methods.stream())
        .flatMap(method -> method.useAt(assignment).stream())
        .findFirst()
        .orElse(Use.OTHER);
  }

  /** The most often that a field steers the NF. A timer that changes nothing else only reports. */
  When whenRead(Class<?> type, String name) {
    String field = type.getName().replace('.', '/') + "." + name;
    return reaches.stream()
        .filter(reach -> reach.methods.stream().anyMatch(method -> method.reads(field)))
        .filter(
            reach ->
                reach.handler.when() != When.PERIODICALLY
                    || reach.methods.stream().anyMatch(method -> method.changesMoreThan(type)))
        .map(reach -> reach.handler.when())
        .findFirst()
        .orElse(When.NEVER);
  }

  private List<MethodFacts> reachedFrom(MethodModel handler) {
    Map<MethodModel, MethodFacts> reached = new LinkedHashMap<>();
    Deque<MethodModel> waiting = new ArrayDeque<>(List.of(handler));
    while (!waiting.isEmpty()) {
      MethodModel method = waiting.remove();
      if (!reached.containsKey(method)) {
        MethodFacts facts = new MethodFacts(method);
        reached.put(method, facts);
        facts.calls.forEach(call -> resolve(call).ifPresent(waiting::add));
      }
    }
    return List.copyOf(reached.values());
  }

  private Optional<MethodModel> resolve(MethodFacts.Call call) {
    return methodsOf(call.owner())
        .filter(method -> method.methodName().equalsString(call.name()))
        .filter(method -> method.methodType().equalsString(call.descriptor()))
        .findFirst();
  }

  /** A class's own, and then those that it inherits. */
  private Stream<MethodModel> methodsOf(String type) {
    return classes.computeIfAbsent(type, this::parse).stream()
        .flatMap(
            model ->
                Stream.concat(
                    model.methods().stream(),
                    model.superclass().stream()
                        .flatMap(above -> methodsOf(above.asInternalName()))));
  }

  private Optional<ClassModel> parse(String type) {
    return Optional.ofNullable(type.matches(NOT_THE_USERS) ? null : source.bytesOf(type))
        .map(ClassFile.of()::parse);
  }
}
