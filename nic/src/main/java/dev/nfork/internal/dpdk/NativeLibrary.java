package dev.nfork.internal.dpdk;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import java.lang.foreign.Arena;
import java.lang.foreign.FunctionDescriptor;
import java.lang.foreign.Linker;
import java.lang.foreign.MemoryLayout;
import java.lang.foreign.MemorySegment;
import java.lang.foreign.SymbolLookup;
import java.lang.invoke.MethodHandle;
import java.util.Arrays;

/**
 * Calls C functions by name, off the packet path. On x86-64 every integer and pointer argument
 * takes one register or stack slot, and a function ignores those it does not declare, so one handle
 * serves them all and start-up links only one.
 */
final class NativeLibrary {
  static final NativeLibrary LIBC = new NativeLibrary(Linker.nativeLinker().defaultLookup());

  private static final int MAX_ARGUMENTS = 11;
  private static final MethodHandle CALL = link();

  /** What a function returned, and C's {@code errno} just after. */
  record Result(long value, int errno) {}

  private final SymbolLookup symbols;

  NativeLibrary(SymbolLookup symbols) {
    this.symbols = symbols;
  }

  MemorySegment symbol(String name) {
    return symbols.findOrThrow(name);
  }

  int callInt(String function, Object... arguments) {
    return (int) call(function, arguments).value();
  }

  long callPointer(String function, Object... arguments) {
    return call(function, arguments).value();
  }

  void callVoid(String function, Object... arguments) {
    call(function, arguments);
  }

  /** Each argument is a number, a segment, or a string that lives until the function returns. */
  Result call(String function, Object... arguments) {
    try (Arena arena = Arena.ofConfined()) {
      MemorySegment state = arena.allocate(Linker.Option.captureStateLayout());
      long[] words = new long[MAX_ARGUMENTS];
      for (int i = 0; i < arguments.length; i++) {
        words[i] =
            switch (arguments[i]) {
              case Number number -> number.longValue();
              case MemorySegment segment -> segment.address();
              case String text -> arena.allocateFrom(text).address();
              default -> throw new IllegalArgumentException(function + ": argument " + i);
            };
      }
      return new Result(invoke(symbol(function), state, words), state.get(JAVA_INT, 0));
    }
  }

  /** The C string at an address. */
  static String text(long address) {
    return MemorySegment.ofAddress(address).reinterpret(Integer.MAX_VALUE).getString(0);
  }

  private static long invoke(MemorySegment function, MemorySegment state, long[] words) {
    try {
      return (long) CALL.invokeExact(function, state, words);
    } catch (Throwable e) {
      throw new IllegalStateException("A native call failed", e);
    }
  }

  private static MethodHandle link() {
    MemoryLayout[] words = new MemoryLayout[MAX_ARGUMENTS];
    Arrays.fill(words, JAVA_LONG);
    return Linker.nativeLinker()
        .downcallHandle(
            FunctionDescriptor.of(JAVA_LONG, words),
            Linker.Option.captureCallState("errno"),
            // For ioctl. It only adds the count of vector registers, which the others ignore.
            Linker.Option.firstVariadicArg(2))
        .asSpreader(long[].class, MAX_ARGUMENTS);
  }
}
