package dev.nfork.internal.link;

import static java.util.stream.Collectors.joining;

import dev.nfork.internal.check.code.ClassSource;
import dev.nfork.internal.program.Declaration;
import java.lang.classfile.ClassFile;
import java.lang.classfile.constantpool.MemberRefEntry;
import java.lang.classfile.constantpool.PoolEntry;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Tells an NF that routes from one that is a piece of wire, by what its classes call. Its traffic
 * would not tell: while nobody answers ARP, hosts send it none.
 */
public final class Routing {
  private static final Pattern API = Pattern.compile("dev/nfork/[A-Z][^/]*");
  private static final Pattern NOT_THE_USERS =
      Pattern.compile("\\[.*|java/.*|dev/nfork/(internal|state|spi)/.*");

  private static final Pattern REWRITING =
      Pattern.compile("(Packet|Ip.*|Tcp|Udp)\\.(set(Src|Dst).*|..capsulate.*)");

  private Routing() {}

  /** What to tell the user, if the NF routes and some of its live ports have no address. */
  public static Optional<String> warning(
      Declaration nf, int portCount, List<String> portsWithNoAddress) {
    if (portsWithNoAddress.isEmpty()) {
      return Optional.empty();
    } else if (!routes(nf)) {
      // The port on which its frames arrive must stay a wire.
      return portsWithNoAddress.size() == portCount && tunnelsFrames(nf)
          ? Optional.of(
              nf.name()
                  + " puts frames into a tunnel, but no port has an --address, so they leave with"
                  + " Ethernet addresses of 0. Add `--address PORT=IP/LEN` for the tunnel's port.")
          : Optional.empty();
    }
    return Optional.of(
        ("%s routes, but no --address is given for %s. Such a port answers no ARP or neighbour"
                + " discovery and leaves Ethernet addresses as they are, so as a rule nothing gets"
                + " through. Add `%s`, and a `--gateway` for what is in no subnet of a port.")
            .formatted(
                nf.name(),
                String.join(" or ", portsWithNoAddress),
                portsWithNoAddress.stream()
                    .map(port -> "--address " + port + "=IP/LEN")
                    .collect(joining(" "))));
  }

  /** One that lowers the TTL and writes the next hop's MAC itself needs nothing from its ports. */
  private static boolean routes(Declaration nf) {
    if (!nf.stages().isEmpty()) {
      return nf.stages().stream().anyMatch(stage -> routes(stage.nf()));
    }
    Set<String> calls = apiCalls(nf.type());
    return calls.contains("Context.claim")
        || calls.contains("Context.forward")
        || calls.contains("Packet.sendVia")
        || (calls.stream().anyMatch(call -> call.endsWith(".setTtl"))
            && !calls.contains("Ethernet.setDst"));
  }

  private static boolean tunnelsFrames(Declaration nf) {
    if (!nf.stages().isEmpty()) {
      return nf.stages().stream().anyMatch(stage -> tunnelsFrames(stage.nf()));
    }
    Set<String> calls = apiCalls(nf.type());
    return calls.stream().anyMatch(call -> call.startsWith("Packet.encapsulateFrame"))
        && !calls.contains("Ethernet.setDst");
  }

  /** Whether an NF may send a packet on with other addresses or ports than it came with. */
  public static boolean rewrites(Declaration nf) {
    return apiCalls(nf.type()).stream().anyMatch(REWRITING.asMatchPredicate());
  }

  /** The members of {@code dev.nfork} that a class names, or any class whose members it names. */
  private static Set<String> apiCalls(Class<?> type) {
    ClassSource source = ClassSource.of(type.getClassLoader());
    Set<String> calls = new HashSet<>();
    Set<String> seen = new HashSet<>();
    Deque<String> waiting = new ArrayDeque<>(List.of(type.getName().replace('.', '/')));
    while (!waiting.isEmpty()) {
      String name = waiting.remove();
      byte[] bytes = seen.add(name) ? source.bytesOf(name) : null;
      if (bytes == null) {
        continue;
      }
      for (PoolEntry entry : ClassFile.of().parse(bytes).constantPool()) {
        if (entry instanceof MemberRefEntry member) {
          String owner = member.owner().asInternalName();
          if (API.matcher(owner).matches()) {
            calls.add(member.owner().asSymbol().displayName() + "." + member.name().stringValue());
          } else if (!NOT_THE_USERS.matcher(owner).matches()) {
            waiting.add(owner);
          }
        }
      }
    }
    return calls;
  }
}
