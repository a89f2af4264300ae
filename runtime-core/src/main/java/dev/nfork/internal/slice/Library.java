package dev.nfork.internal.slice;

import dev.nfork.AddressHolder;
import dev.nfork.Arp;
import dev.nfork.ByteView;
import dev.nfork.Ethernet;
import dev.nfork.Icmp;
import dev.nfork.Ip;
import dev.nfork.IpAddress;
import dev.nfork.Ipv4;
import dev.nfork.Ipv6;
import dev.nfork.Packet;
import dev.nfork.Prefix;
import dev.nfork.Tcp;
import dev.nfork.Udp;
import java.lang.classfile.Opcode;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** What a slice knows of the JDK and of the API. It calls nothing else of theirs. */
final class Library {
  private static final Set<Class<?>> HEADERS =
      Set.of(
          Packet.class,
          Ethernet.class,
          Arp.class,
          Ip.class,
          Ipv4.class,
          Ipv6.class,
          Tcp.class,
          Udp.class,
          Icmp.class);
  private static final Set<Class<?>> NUMBERS =
      Set.of(Math.class, Integer.class, Long.class, Short.class, Byte.class, Character.class);
  private static final Set<Class<?>> VALUES =
      Set.of(IpAddress.class, Prefix.class, AddressHolder.class, ByteView.class, Enum.class);
  private static final Set<String> GETTERS =
      Set.of("get", "size", "isEmpty", "length", "toNanos", "ordinal");

  /** After these the packet's headers are other ones. */
  private static final Set<String> MOVERS =
      Set.of(
          "encapsulate",
          "encapsulateInUdp",
          "encapsulateFrame",
          "encapsulateFrameInUdp",
          "decapsulate",
          "decapsulateFromUdp",
          "decapsulateFrame",
          "growFront",
          "shrinkFront",
          "pushVlan",
          "popVlan");

  private Library() {}

  static boolean has(Class<?> type) {
    return type.getModule().isNamed()
        || type.getPackageName().equals(Packet.class.getPackageName());
  }

  static boolean movesHeaders(Method method) {
    return HEADERS.contains(method.getDeclaringClass()) && MOVERS.contains(method.getName());
  }

  static boolean drops(Method method) {
    return method.getDeclaringClass() == Packet.class && method.getName().equals("drop");
  }

  /** Whether a call is quick, changes nothing, and runs no code of the user's. */
  static boolean isPure(Method method, List<Term> arguments) {
    Class<?> owner = method.getDeclaringClass();
    boolean takesNumbers =
        Stream.of(method.getParameterTypes())
            .allMatch(type -> type.isPrimitive() || type == int[].class || type == long[].class);
    if (method.getReturnType() == void.class || method.getReturnType() == String.class) {
      return false;
    } else if (HEADERS.contains(owner)) {
      return !method.getName().contains("uote");
    } else if (VALUES.contains(owner)) {
      return !method.getName().equals("parse");
    } else if (Modifier.isStatic(method.getModifiers())) {
      return takesNumbers && (NUMBERS.contains(owner) || method.getName().equals("binarySearch"));
    }
    Term receiver = arguments.getFirst();
    return takesNumbers
        && (NUMBERS.contains(owner)
            || (receiver.is(Term.Kind.CONSTANT)
                && receiver.detail != null
                && receiver.detail.getClass().getModule().isNamed()
                && GETTERS.contains(method.getName())));
  }

  /** Whether a term asks if a header is there. Without such a test, reading it could throw. */
  static boolean testsForHeader(Term term) {
    return term.detail instanceof Method method
        && method.getDeclaringClass() == Packet.class
        && method.getReturnType() == boolean.class;
  }

  /** Whether a term could throw even where the headers that it reads are there. */
  static boolean mayThrow(Term term) {
    return switch (term.detail) {
      case Opcode opcode when term.is(Term.Kind.OPERATION) ->
          opcode.name().matches(".ALOAD")
              || (opcode.name().matches("[IL](DIV|REM)")
                  && !term.parts.getLast().is(Term.Kind.CONSTANT));
      case Method method ->
          !HEADERS.contains(method.getDeclaringClass())
              && !method.getName().matches("binarySearch|ipv4|isIpv4|high|low|min|max|equals");
      case null, default -> false;
    };
  }
}
